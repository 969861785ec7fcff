#include "schedule/tuned.h"

#include "schedule/layer_orders.h"
#include "schedule/stored_sequences.h"

#include <algorithm>
#include <cstdlib>
#include <tuple>

namespace gr::nr_ldpc
{
namespace
{

struct Design {
    int iterations = 0;
    std::vector<int> rows;
};

const std::vector<StoredSequence<4>>& designs()
{
    static const auto all = parse_sequences<4>(
#include "tables/tuned.inc"
    );
    return all;
}

/// The nearest that has all the code's layers and ends within the limit, or an empty one.
Design nearest_design(const Graph& graph, int iterations)
{
    // The sequences count on the information bits having been sent.
    if (!graph.stored || !graph.stored->sends_message_first)
        return {};
    const auto distance = [&](const StoredSequence<4>& design) {
        const auto [base_graph, columns, layers, limit] = design.numbers;
        const bool fits = base_graph == graph.stored->base_graph &&
                          layers > graph.layers.back().number && limit <= iterations;
        return std::tuple(!fits, std::abs(columns * graph.z - graph.k), layers, -limit, -columns);
    };
    const auto nearest =
        std::min_element(designs().begin(), designs().end(),
                         [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
    return {nearest->numbers.back(), nearest->rows()};
}

} // namespace

std::vector<std::vector<int>> tuned_passes(const Graph& graph, int iterations, int design_limit)
{
    const std::vector<int> tail = low_degree_order(graph);
    const Design design = nearest_design(graph, design_limit);
    if (design.rows.empty())
        return {tail};
    // Spare passes go in the middle, since a sequence's end only suits a nearly decoded frame.
    const auto middle = design.rows.begin() + design.rows.size() / 2;
    std::vector<int> layers = listed_order(graph, {design.rows.begin(), middle});
    const std::vector<int> spare = longest_idle_first(graph, layers);
    for (int pass = design.iterations; pass < design_limit; ++pass)
        layers.insert(layers.end(), spare.begin(), spare.end());
    for (const int layer : listed_order(graph, {middle, design.rows.end()}))
        layers.push_back(layer);
    std::vector<std::vector<int>> passes(iterations);
    size_t step = 0;
    int budget = 0;
    for (std::vector<int>& pass : passes) {
        for (budget += edge_count(graph, tail);; ++step) {
            const int layer =
                step < layers.size() ? layers[step] : tail[(step - layers.size()) % tail.size()];
            if (graph.layers[layer].work > budget)
                break;
            pass.push_back(layer);
            budget -= graph.layers[layer].work;
        }
    }
    return passes;
}

} // namespace gr::nr_ldpc
