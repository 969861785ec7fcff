#include "schedule/tuned.h"

#include "schedule/layer_orders.h"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <string_view>
#include <tuple>

namespace gr::nr_ldpc
{
namespace
{

/// A line of tables/tuned.csv.
struct Design {
    int base_graph = 0, columns = 0, layers = 0, iterations = 0;
    /// A letter for each row: A to Z, then a to t.
    std::string_view sequence;
};

const std::vector<Design>& designs()
{
    static const auto all = [] {
        std::string_view text =
#include "tables/tuned.inc"
            ;
        const auto take_until = [&](char separator) {
            const std::string_view field = text.substr(0, text.find(separator));
            text.remove_prefix(field.size() + 1);
            return field;
        };
        std::vector<Design> parsed;
        while (text.size() > 1) {
            Design& design = parsed.emplace_back();
            for (int* number :
                 {&design.base_graph, &design.columns, &design.layers, &design.iterations}) {
                const std::string_view field = take_until(',');
                std::from_chars(field.data(), field.data() + field.size(), *number);
            }
            design.sequence = take_until('\n');
        }
        return parsed;
    }();
    return all;
}

/// The nearest that has all the code's layers and ends within the limit, or an empty one.
Design nearest_design(const Code& code, int layer_count, int iterations)
{
    // The sequences count on the information bits having been sent.
    if (code.rv() != 0)
        return {};
    const auto distance = [&](const Design& design) {
        return std::tuple(std::abs(design.columns * code.lifting_size() - code.k()), design.layers,
                          -design.iterations, -design.columns);
    };
    const Design* nearest = nullptr;
    for (const Design& design : designs())
        if (design.base_graph == code.base_graph() && design.layers >= layer_count &&
            design.iterations <= iterations && (!nearest || distance(design) < distance(*nearest)))
            nearest = &design;
    return nearest ? *nearest : Design{};
}

/// A pass in this order leaves every layer as fresh, among the others, as it found it.
std::vector<int> longest_idle_first(std::vector<int> rows, const std::vector<int>& history)
{
    for (const int row : history)
        if (const auto found = std::find(rows.begin(), rows.end(), row); found != rows.end())
            std::rotate(found, found + 1, rows.end());
    return rows;
}

} // namespace

std::vector<std::vector<int>> tuned_passes(const Code& code, const LiftedGraph& graph,
                                           LayerSet layers, int iterations, int design_limit)
{
    const std::vector<int> tail = low_degree_order(graph, layers);
    const Design design = nearest_design(code, rows_of(layers).back() + 1, design_limit);
    std::vector<int> rows;
    for (const char letter : design.sequence)
        rows.push_back(letter >= 'a' ? letter - 'a' + 26 : letter - 'A');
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
