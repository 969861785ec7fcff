#include "schedule/layer_orders.h"

#include "base/counting.h"

#include <algorithm>
#include <utility>

namespace gr::nr_ldpc
{
namespace
{

template <typename Key>
std::vector<int> sorted_by(const Graph& graph, Key key)
{
    std::vector<int> order = natural_order(graph);
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return key(graph.layers[a]) < key(graph.layers[b]); });
    return order;
}

} // namespace

std::vector<int> natural_order(const Graph& graph) { return counting(0, graph.layer_count()); }

std::vector<int> tie_order(const Graph& graph)
{
    return sorted_by(
        graph, [](const Layer& a) { return std::pair(a.punctured_degree, a.nominal_degree()); });
}

std::vector<int> lphd_order(const Graph& graph)
{
    return sorted_by(
        graph, [](const Layer& a) { return std::pair(a.punctured_degree, -a.nominal_degree()); });
}

std::vector<int> low_degree_order(const Graph& graph)
{
    return sorted_by(
        graph, [](const Layer& a) { return std::pair(a.nominal_degree(), a.punctured_degree); });
}

std::vector<int> listed_order(const Graph& graph, const std::vector<int>& numbers)
{
    std::vector<int> indices(graph.layer_numbers, -1), order;
    for (int index = 0; index < graph.layer_count(); ++index)
        indices[graph.layers[index].number] = index;
    for (const int number : numbers)
        if (indices[number] >= 0)
            order.push_back(indices[number]);
    return order;
}

std::vector<int> longest_idle_first(const Graph& graph, const std::vector<int>& history)
{
    std::vector<int> last_update(graph.layers.size(), -1), order = low_degree_order(graph);
    for (size_t step = 0; step < history.size(); ++step)
        last_update[history[step]] = static_cast<int>(step);
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return last_update[a] < last_update[b]; });
    return order;
}

int edge_count(const Graph& graph, const std::vector<int>& layers)
{
    int edges = 0;
    for (const int layer : layers)
        edges += graph.layers[layer].work;
    return edges;
}

} // namespace gr::nr_ldpc
