#include "schedule/layer_orders.h"

#include <algorithm>
#include <utility>

namespace gr::nr_ldpc
{
namespace
{

template <typename Key>
std::vector<int> sorted_by(LayerSet layers, Key key)
{
    std::vector<int> rows = rows_of(layers);
    std::stable_sort(rows.begin(), rows.end(), [&](int a, int b) { return key(a) < key(b); });
    return rows;
}

} // namespace

std::vector<int> tie_order(const LiftedGraph& graph, LayerSet layers)
{
    return sorted_by(
        layers, [&](int row) { return std::pair(graph.punctured_degree(row), graph.degree(row)); });
}

std::vector<int> lphd_order(const LiftedGraph& graph, LayerSet layers)
{
    return sorted_by(layers, [&](int row) {
        return std::pair(graph.punctured_degree(row), -graph.degree(row));
    });
}

std::vector<int> low_degree_order(const LiftedGraph& graph, LayerSet layers)
{
    return sorted_by(
        layers, [&](int row) { return std::pair(graph.degree(row), graph.punctured_degree(row)); });
}

std::vector<int> longest_idle_first(std::vector<int> rows, const std::vector<int>& history)
{
    for (const int row : history)
        if (const auto found = std::find(rows.begin(), rows.end(), row); found != rows.end())
            std::rotate(found, found + 1, rows.end());
    return rows;
}

int edge_count(const LiftedGraph& graph, const std::vector<int>& rows)
{
    int edges = 0;
    for (const int row : rows)
        edges += graph.degree(row);
    return edges;
}

} // namespace gr::nr_ldpc
