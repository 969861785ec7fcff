#include "schedule/ladder.h"

#include "schedule/layer_orders.h"
#include "schedule/stored_sequences.h"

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

/// A shorter sequence leans on each of its layers, and a longer one needs all that there are.
constexpr int long_budget = 32;

const std::vector<StoredRung>& stored_rungs()
{
    static const auto all = parse_sequences<7>(
#include "tables/ladder.inc"
    );
    return all;
}

/// The stored graph that is nearest to a code's.
struct StoredGraph {
    StoredGraph(const Code& code, int layers, int whole_layers)
    {
        const auto distance = [&](int stored) {
            return std::abs(stored * code.lifting_size() - code.k());
        };
        for (const StoredRung& rung : stored_rungs()) {
            if (rung.numbers[graph_field] != code.base_graph())
                continue;
            const int stored_layers = rung.numbers[layers_field];
            if (columns == 0 || distance(rung.numbers[columns_field]) < distance(columns))
                columns = rung.numbers[columns_field];
            if (stored_layers <= whole_layers)
                layers_below = std::max(layers_below, stored_layers);
            if (stored_layers >= layers)
                layers_above = std::min(layers_above, stored_layers);
        }
    }

    int columns = 0, layers_below = core_rows, layers_above = max_rows;
};

/// A short frame has few bits that can be wrong, so it gets by with a higher bit error rate.
/// So does one with few layers, where one more pass over them costs less than a higher rung.
int load_for_length(const StoredRung& rung, int k, int layers)
{
    int weight = -56;
    for (; k > 1; k /= 2)
        weight += 24;
    weight = std::clamp(weight, 0, layers < 10 ? 192 : 256);
    return (rung.numbers[short_load] * (256 - weight) + rung.numbers[long_load] * weight) / 256;
}

/// The last of these rows, as far as they fit into so many edges.
std::vector<int> last_rows(const LiftedGraph& graph, const std::vector<int>& rows, int edges)
{
    auto first = rows.end();
    while (first != rows.begin() && (edges -= graph.degree(first[-1])) >= 0)
        --first;
    return {first, rows.end()};
}

/// `longest` is the longest sequence that fits in the limit, and lends its end to every rung.
void fill_rung(Rung& rung, const LiftedGraph& graph, const std::vector<int>& sequence,
               const std::vector<int>& pass, const std::vector<int>& longest, int iterations)
{
    const int edges = edge_count(graph, pass), used = edge_count(graph, sequence);
    // Half a plain pass comes first, since that finishes a frame that nearly made it.
    const std::vector<int> ending =
        last_rows(graph, longest, std::min(iterations * edges - used - edges / 2, 3 * edges));
    const std::vector<int> plain = longest_idle_first(pass, sequence);
    for (const auto* part : {&sequence, &plain, &ending})
        rung.rows.insert(rung.rows.end(), part->begin(), part->end());
    rung.sequence_length = static_cast<int>(sequence.size());
    rung.ending_start = static_cast<int>(sequence.size() + plain.size());
    rung.plain_limit = iterations * edges - edge_count(graph, ending);
    // The fewer the steps, the likelier a frame is done well before the last.
    rung.first_test = used * (rung.sixteenths < 16 || pass.size() < 10 ? 2 : 3) / 4;
}

} // namespace

std::vector<Rung> ladder_for(const Code& code, const LiftedGraph& graph, LayerSet layers,
                             int whole_layers, int iterations, bool has_crc)
{
    if ((layers & (layers + 1)) != 0)
        return {};
    const std::vector<int> pass = low_degree_order(graph, layers);
    const int layer_count = static_cast<int>(pass.size());
    const StoredGraph nearest(code, layer_count, whole_layers);
    std::vector<Rung> ladder;
    std::vector<std::vector<int>> sequences;
    for (const StoredRung& stored : stored_rungs()) {
        const int budget = stored.numbers[budget_field];
        const int wanted = budget < long_budget ? nearest.layers_below : nearest.layers_above;
        if ((stored.numbers[crc_field] != 0) != has_crc ||
            stored.numbers[graph_field] != code.base_graph() ||
            stored.numbers[columns_field] != nearest.columns ||
            stored.numbers[layers_field] != wanted || budget > 16 * iterations)
            continue;
        std::vector<int> rows = stored.rows();
        rows.erase(
            std::remove_if(rows.begin(), rows.end(), [&](int row) { return row >= layer_count; }),
            rows.end());
        sequences.push_back(last_rows(graph, rows, iterations * edge_count(graph, pass)));
        ladder.push_back({load_for_length(stored, code.k(), layer_count), budget});
    }
    // The hardest frames save the longest sequence's end for the limit.
    const std::vector<int> longest = sequences.back();
    if (iterations > 5) {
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
