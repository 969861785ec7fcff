#include "matrix/structure.h"

#include "base/counting.h"
#include "base/require.h"

#include <algorithm>
#include <map>

namespace gr::nr_ldpc
{
namespace
{

/// Below this, listed layers fill the vectors better.
constexpr int least_z = 8;
/// The dynamic schedules weigh every layer against every column, for each update.
constexpr int most_layers = 4096, most_blocks = 1 << 18;

/// How the rows and columns make up blocks of Z.
struct Blocks {
    int z, rows, columns;
    /// As in DVB-S2, the checks and their parity bits go to the blocks in turn, and form one chain.
    bool is_accumulated;
    /// The rows, block by block, if they have any other order.
    std::vector<int> listed_rows{};

    int count() const { return rows / z; }
    bool is_possible() const
    {
        return z >= 2 && z <= max_z && rows % z == 0 && columns % z == 0 &&
               count() <= most_layers && count() * (columns / z) <= most_blocks &&
               !(is_accumulated && rows > columns);
    }
    int row(int block, int check) const
    {
        if (!listed_rows.empty())
            return listed_rows[block * z + check];
        return is_accumulated ? check * count() + block : block * z + check;
    }
    int position(int column) const
    {
        const int parity = column - (columns - rows);
        return is_accumulated && parity >= 0
                   ? columns - rows + parity % count() * z + parity / count()
                   : column;
    }
};

/// Empty unless each check of a block is the one before it, shifted by one.
std::optional<Layer> circulants_of(const ParityChecks& checks, const Blocks& blocks, int block)
{
    const int z = blocks.z;
    const auto edges_of = [&](int check) {
        std::vector<std::pair<int, int>> edges;
        for (const int column : checks.rows[blocks.row(block, check)]) {
            const int position = blocks.position(column);
            edges.emplace_back(position / z, (position % z + z - check) % z);
        }
        std::sort(edges.begin(), edges.end());
        return edges;
    };
    const auto edges = edges_of(1);
    for (int check = 2; check < z; ++check)
        if (edges_of(check) != edges)
            return {};
    Layer layer{0, z, static_cast<int>(edges.size())};
    for (const auto& [column, shift] : edges)
        layer.edges.push_back({column, shift});
    layer.work = layer.degree;
    const auto first = edges_of(0);
    if (first == edges)
        return layer;
    // The chain's first check has no parity bit before its own.
    const int last = layer.degree - 1;
    if (last < 1 || layer.repeats(last) ||
        !std::equal(first.begin(), first.end(), edges.begin(), edges.end() - 1))
        return {};
    layer.gap = {last, 0};
    return layer;
}

std::optional<Structure> as_circulants(const ParityChecks& checks, const Blocks& blocks)
{
    const int z = blocks.z;
    if (!blocks.is_possible())
        return {};
    Structure found;
    Graph& graph = found.graph;
    for (int block = 0; block < blocks.count(); ++block) {
        const auto layer = circulants_of(checks, blocks, block);
        if (!layer)
            return {};
        if (layer->degree == 0)
            continue;
        graph.layers.push_back(*layer);
        for (int check = 0; check < z; ++check)
            graph.check_numbers.push_back(blocks.row(block, check));
    }
    graph.z = z;
    for (int column = 0; column < blocks.columns; ++column)
        found.positions.push_back(blocks.position(column));
    return found;
}

/// Puts each row behind the one of which it is the shift. Empty if that leaves any without a block.
std::vector<int> rows_by_shift(const ParityChecks& checks, const std::vector<int>& sorted, int z)
{
    std::vector<bool> is_taken(sorted.size());
    const auto take = [&](std::vector<int> columns) -> std::optional<int> {
        std::sort(columns.begin(), columns.end());
        auto row = std::partition_point(sorted.begin(), sorted.end(),
                                        [&](int other) { return checks.rows[other] < columns; });
        if (row == sorted.end() || checks.rows[*row] != columns || is_taken[*row])
            return {};
        is_taken[*row] = true;
        return *row;
    };
    // A check that lacks a bit cannot show the rest of its block, so the heavier ones start.
    std::vector<int> starts = counting(0, static_cast<int>(sorted.size())), listed;
    std::stable_sort(starts.begin(), starts.end(), [&](int one, int other) {
        return checks.rows[one].size() > checks.rows[other].size();
    });
    for (const int start : starts) {
        if (is_taken[start])
            continue;
        std::vector<int> columns = checks.rows[start];
        int first = 0;
        for (int check = 0; check < z; ++check) {
            std::optional<int> row = take(columns);
            if (!row && !columns.empty()) {
                row = take({columns.begin(), columns.end() - 1});
                first = check;
            }
            if (!row)
                return {};
            listed.push_back(*row);
            for (int& column : columns)
                column += column % z == z - 1 ? 1 - z : 1;
        }
        std::rotate(listed.end() - z, listed.end() - z + first, listed.end());
    }
    return listed;
}

/// For rows in any order, as where ATSC 3.0 interleaves them in two groups.
std::optional<Structure> as_reordered_circulants(const ParityChecks& checks)
{
    const auto rows = static_cast<int>(checks.rows.size());
    std::vector<int> sorted = counting(0, rows);
    std::sort(sorted.begin(), sorted.end(),
              [&](int one, int other) { return checks.rows[one] < checks.rows[other]; });
    for (int z = max_z; z >= least_z; --z) {
        Blocks blocks{z, rows, checks.columns, false};
        if (!blocks.is_possible() ||
            (blocks.listed_rows = rows_by_shift(checks, sorted, z)).empty())
            continue;
        if (std::optional<Structure> found = as_circulants(checks, blocks)) {
            found->has_reordered_rows = true;
            return found;
        }
    }
    return {};
}

/// Each row joins the first group of its degree that holds none of its bits.
std::vector<std::vector<int>> groups_of(const ParityChecks& checks)
{
    std::vector<std::vector<int>> groups, groups_of_column(checks.columns);
    std::map<size_t, std::vector<int>> groups_of_degree;
    std::vector<int> last_clash;
    for (int row = 0; row < static_cast<int>(checks.rows.size()); ++row) {
        const std::vector<int>& columns = checks.rows[row];
        if (columns.empty())
            continue;
        for (const int column : columns)
            for (const int group : groups_of_column[column])
                last_clash[group] = row;
        std::vector<int>& alike = groups_of_degree[columns.size()];
        const size_t index = std::find_if(alike.begin(), alike.end(),
                                          [&](int group) { return last_clash[group] != row; }) -
                             alike.begin();
        if (index == alike.size()) {
            if (groups.size() == most_layers)
                refuse("this matrix is not allowed: it is so dense that its checks need more than ",
                       most_layers, " layers");
            alike.push_back(static_cast<int>(groups.size()));
            groups.emplace_back();
            last_clash.push_back(row);
        }
        groups[alike[index]].push_back(row);
        for (const int column : columns)
            groups_of_column[column].push_back(alike[index]);
    }
    return groups;
}

Structure as_lists(const ParityChecks& checks)
{
    Structure found{{}, counting(0, checks.columns)};
    for (const std::vector<int>& rows : groups_of(checks)) {
        Layer layer{0, static_cast<int>(rows.size()),
                    static_cast<int>(checks.rows[rows[0]].size())};
        for (int edge = 0; edge < layer.degree; ++edge)
            for (const int row : rows)
                layer.listed.push_back(checks.rows[row][edge]);
        layer.work = layer.degree * layer.checks;
        found.graph.layers.push_back(std::move(layer));
        found.graph.check_numbers.insert(found.graph.check_numbers.end(), rows.begin(), rows.end());
    }
    return found;
}

} // namespace

Structure structure_of(const ParityChecks& checks, int suggested)
{
    const auto rows = static_cast<int>(checks.rows.size());
    std::optional<Structure> found =
        as_circulants(checks, {suggested, rows, checks.columns, false});
    for (int z = max_z; !found && z >= least_z; --z)
        for (const bool is_accumulated : {false, true})
            if (!found)
                found = as_circulants(checks, {z, rows, checks.columns, is_accumulated});
    if (!found)
        found = as_reordered_circulants(checks);
    if (!found)
        found = as_lists(checks);
    Graph& graph = found->graph;
    graph.columns = graph.shared_columns = checks.columns / graph.z;
    for (Layer& layer : graph.layers)
        layer.number = graph.layer_numbers++;
    graph.deciding_layers = graph.layer_numbers;
    return std::move(*found);
}

} // namespace gr::nr_ldpc
