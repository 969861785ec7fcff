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
Design nearest_design(const Code& code, int layer_count, int iterations)
{
    // The sequences count on the information bits having been sent.
    if (code.rv() != 0)
        return {};
    const auto distance = [&](const StoredSequence<4>& design) {
        const auto [base_graph, columns, layers, limit] = design.numbers;
        const bool fits =
            base_graph == code.base_graph() && layers >= layer_count && limit <= iterations;
        return std::tuple(!fits, std::abs(columns * code.lifting_size() - code.k()), layers, -limit,
                          -columns);
    };
    const auto nearest =
        std::min_element(designs().begin(), designs().end(),
                         [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
    return {nearest->numbers.back(), nearest->rows()};
}

} // namespace

std::vector<std::vector<int>> tuned_passes(const Code& code, const LiftedGraph& graph,
                                           LayerSet layers, int iterations, int design_limit)
{
    const std::vector<int> tail = low_degree_order(graph, layers);
    const Design design = nearest_design(code, rows_of(layers).back() + 1, design_limit);
    std::vector<int> rows = design.rows;
    // Spare passes go in the middle, since a sequence's end only suits a nearly decoded frame.
    const auto middle = rows.begin() + rows.size() / 2;
    const std::vector<int> filler = longest_idle_first(tail, {rows.begin(), middle});
    std::vector<int> spare;
    for (int pass = design.iterations; pass < design_limit; ++pass)
        spare.insert(spare.end(), filler.begin(), filler.end());
    rows.insert(middle, spare.begin(), spare.end());
    const auto row_at = [&](size_t step) {
        return step < rows.size() ? rows[step] : tail[(step - rows.size()) % tail.size()];
    };
    std::vector<std::vector<int>> passes(iterations);
    size_t step = 0;
    int budget = 0;
    for (std::vector<int>& pass : passes) {
        for (budget += edge_count(graph, tail);; ++step) {
            const int row = row_at(step);
            if (!(layers >> row & 1))
                continue;
            if (graph.degree(row) > budget)
                break;
            pass.push_back(row);
            budget -= graph.degree(row);
        }
    }
    return passes;
}

} // namespace gr::nr_ldpc
