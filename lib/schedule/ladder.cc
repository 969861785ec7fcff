#include "schedule/ladder.h"

#include "policy/results.h"
#include "schedule/layer_orders.h"
#include "schedule/stored_sequences.h"

#include <climits>
#include <cstdlib>

namespace gr::nr_ldpc
{
namespace
{

enum LadderField {
    crc_field,
    graph_field,
    columns_field,
    layers_field,
    budget_field,
    short_load,
    long_load
};
using StoredRung = StoredSequence<7>;

const std::vector<StoredRung>& stored_rungs()
{
    static const auto all = parse_sequences<7>(
#include "tables/ladder.inc"
    );
    return all;
}

/// The stored graph that is nearest to a code's.
struct StoredGraph {
    explicit StoredGraph(const Graph& graph)
    {
        const auto distance = [&](int stored) { return std::abs(stored * graph.z - graph.k); };
        for (const StoredRung& rung : stored_rungs()) {
            if (rung.numbers[graph_field] != graph.stored->base_graph)
                continue;
            const int stored_layers = rung.numbers[layers_field];
            if (columns == 0 || distance(rung.numbers[columns_field]) < distance(columns))
                columns = rung.numbers[columns_field];
            if (stored_layers <= graph.stored->whole_layers)
                layers_below = std::max(layers_below, stored_layers);
            if (stored_layers >= graph.layer_count())
                layers_above = std::min(layers_above, stored_layers);
        }
    }

    int columns = 0, layers_below = 0, layers_above = INT_MAX;
};

/// A short frame has few bits that can be wrong, so it gets by with a higher bit error rate.
int load_for_length(const StoredRung& rung, int k, int layers)
{
    const bool has_crc = rung.numbers[crc_field] != 0;
    const bool has_few = layers < (has_crc ? policy::few_layers_with_crc : policy::few_layers);
    int weight = policy::long_weight_at_one_bit;
    for (; k > 1; k /= 2)
        weight += policy::long_weight_per_octave;
    weight = std::clamp(weight, 0, has_few ? policy::long_weight_on_few_layers : 256);
    return (rung.numbers[short_load] * (256 - weight) + rung.numbers[long_load] * weight) / 256;
}

/// The last of these layers, as far as they fit into so many edges.
std::vector<int> last_layers(const Graph& graph, const std::vector<int>& rows, int edges)
{
    auto first = rows.end();
    while (first != rows.begin() && (edges -= graph.layers[first[-1]].work) >= 0)
        --first;
    return {first, rows.end()};
}

/// `longest` is the longest sequence that fits in the limit, and lends its end to every rung.
void fill_rung(Rung& rung, const Graph& graph, const std::vector<int>& sequence,
               const std::vector<int>& pass, const std::vector<int>& longest, int iterations)
{
    const int edges = edge_count(graph, pass), used = edge_count(graph, sequence);
    // Half a plain pass comes first, since that finishes a frame that nearly made it.
    const std::vector<int> ending = last_layers(
        graph, longest,
        std::min(iterations * edges - used - edges / 2, policy::longest_ending * edges));
    const std::vector<int> plain = longest_idle_first(graph, sequence);
    for (const auto* part : {&sequence, &plain, &ending})
        rung.layers.insert(rung.layers.end(), part->begin(), part->end());
    rung.sequence_length = static_cast<int>(sequence.size());
    rung.ending_start = static_cast<int>(sequence.size() + plain.size());
    rung.plain_limit = iterations * edges - edge_count(graph, ending);
    const bool has_few_steps =
        rung.sixteenths < 16 || graph.layer_count() < policy::few_layers_with_crc;
    rung.first_test =
        used * (has_few_steps ? policy::early_first_test_quarters : policy::first_test_quarters) /
        4;
}

} // namespace

std::vector<Rung> ladder_for(const Graph& graph, int iterations, bool has_crc)
{
    if (!graph.stored || graph.layers.back().number >= graph.layer_count())
        return {};
    const std::vector<int> pass = low_degree_order(graph);
    const StoredGraph nearest(graph);
    std::vector<Rung> ladder;
    std::vector<std::vector<int>> sequences;
    for (const StoredRung& stored : stored_rungs()) {
        const int budget = stored.numbers[budget_field];
        const int wanted =
            budget < policy::long_sequence ? nearest.layers_below : nearest.layers_above;
        if ((stored.numbers[crc_field] != 0) != has_crc ||
            stored.numbers[graph_field] != graph.stored->base_graph ||
            stored.numbers[columns_field] != nearest.columns ||
            stored.numbers[layers_field] != wanted || budget > 16 * iterations)
            continue;
        const std::vector<int> rows = listed_order(graph, stored.rows());
        sequences.push_back(last_layers(graph, rows, iterations * edge_count(graph, pass)));
        ladder.push_back({load_for_length(stored, graph.k, graph.layer_count()), budget});
    }
    // The hardest frames save the longest sequence's end for the limit.
    const std::vector<int> longest = sequences.back();
    if (iterations > policy::most_iterations_for_one_sequence) {
        sequences.emplace_back(longest.begin(), longest.begin() + longest.size() / 2);
        ladder.back().load += ladder.back().load / 64;
        ladder.push_back({0, 16 * iterations});
    }
    ladder.back().load = 4 * full_load;
    for (size_t index = 0; index < ladder.size(); ++index)
        fill_rung(ladder[index], graph, sequences[index], pass, longest, iterations);
    return ladder;
}

} // namespace gr::nr_ldpc
