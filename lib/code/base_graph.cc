#include "code/base_graph.h"

#include "base/table.h"

#include <algorithm>
#include <array>

namespace gr::nr_ldpc
{
namespace
{

// Set i of table 5.3.2-1 holds set_bases[i] times the powers of two.
constexpr std::array<int, 8> set_bases = {2, 3, 5, 7, 9, 11, 13, 15};

int set_index(int z)
{
    while (z % 2 == 0)
        z /= 2;
    return z / 2;
}

const std::vector<std::vector<double>>& edge_table(int base_graph)
{
    static const auto first = parse_table(
#include "tables/bg1.inc"
    );
    static const auto second = parse_table(
#include "tables/bg2.inc"
    );
    return base_graph == 1 ? first : second;
}

} // namespace

LiftedGraph::LiftedGraph(int graph, int lifting_size)
    : base_graph(graph), z(lifting_size), information_columns(nr_ldpc::information_columns(graph)),
      rows(row_count(graph))
{
    const int shift_field = 2 + set_index(z);
    for (const auto& line : edge_table(graph))
        rows[static_cast<int>(line[0])].push_back(
            {static_cast<int>(line[1]), static_cast<int>(line[shift_field]) % z});
}

LiftedGraph LiftedGraph::shortened(int k) const
{
    LiftedGraph result = *this;
    if (base_graph == 2)
        result.message_columns = std::max(6, (k + z - 1) / z);
    const auto is_filler = [&](Edge edge) { return !result.has_column(edge.column); };
    for (auto& edges : result.rows)
        edges.erase(std::remove_if(edges.begin(), edges.end(), is_filler), edges.end());
    return result;
}

const std::vector<int>& lifting_sizes()
{
    static const std::vector<int> sizes = [] {
        std::vector<int> all;
        for (int base : set_bases)
            for (int z = base; z <= max_lifting_size; z *= 2)
                all.push_back(z);
        std::sort(all.begin(), all.end());
        return all;
    }();
    return sizes;
}

int choose_base_graph(int a, double rate)
{
    return a <= 292 || (a <= 3824 && rate <= 0.67) || rate <= 0.25 ? 2 : 1;
}

int choose_lifting_size(int base_graph, int k, int b)
{
    const int columns = base_graph == 1 ? 22 : b > 640 ? 10 : b > 560 ? 9 : b > 192 ? 8 : 6;
    const auto& sizes = lifting_sizes();
    return *std::lower_bound(sizes.begin(), sizes.end() - 1, (k + columns - 1) / columns);
}

std::vector<int> rows_of(LayerSet layers)
{
    std::vector<int> rows;
    for (int row = 0; row < max_rows; ++row)
        if (layers >> row & 1)
            rows.push_back(row);
    return rows;
}

} // namespace gr::nr_ldpc
