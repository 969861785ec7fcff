#include "codec/planner.h"

#include "schedule/layer_orders.h"

#include <algorithm>
#include <climits>
#include <cstring>

namespace gr::nr_ldpc
{
namespace
{

/// Below this limit, a frame that was misjudged has no time to make up for it.
constexpr int roomy_limit = 10;

/// Min-sum wastes work while LLRs are weak, so it takes only this much of the end of a sequence.
constexpr int min_sum_sixteenths = 32;

/// Whether min-sum costs a frame on this rung little work, and leaves `fast` ample time after it.
bool has_margin(const Rung& rung, const DecoderOptions& options, bool is_adaptive)
{
    // The LLRs of llr_scale="auto" are small, so the offset takes much of them.
    // Without a CRC the sequences have less to spare.
    const int longest = !options.llr_scale ? 19 : is_adaptive && options.crc ? 56 : 27;
    return rung.sixteenths <= longest &&
           7 * std::min(rung.sixteenths, min_sum_sixteenths) <= 16 * options.iterations;
}

bool has_erased_run(const int8_t* values, int count)
{
    bool found = false;
    for (int first = 0; first + 8 <= count; first += 8) {
        uint64_t eight = 0;
        std::memcpy(&eight, values + first, sizeof eight);
        found |= eight == 0;
    }
    return found;
}

} // namespace

Planner::Planner(const Code& code, const LiftedGraph& graph, const DecoderOptions& options)
    : code_(code), graph_(graph), options_(options),
      is_adaptive_(options.schedule == Schedule("adaptive")),
      is_auto_(options.arithmetic == "auto"),
      filler_in_buffer_(graph.information_columns * graph.z -
                        std::max(code.k(), punctured_columns * graph.z))
{
}

void Planner::cover(Coverage coverage)
{
    if (coverage.layers == coverage_.layers && coverage.end == coverage_.end)
        return;
    const int z = graph_.z, first = punctured_columns * z;
    length_ = coverage.end - first;
    core_length_ = std::min(coverage.end, graph_.core_columns() * z) - first;
    const int64_t parity_bits = length_ - filler_in_buffer_ - code_.k();
    load_per_doubt_ = parity_bits > 0 ? (int64_t{full_load} << 16) / (255 * parity_bits) : 0;

    const int whole_layers = (coverage.end + z / 8) / z - graph_.information_columns;
    const bool is_new = coverage.layers != coverage_.layers || whole_layers != whole_layers_;
    coverage_ = coverage;
    whole_layers_ = whole_layers;
    if (is_new)
        make_plans();
}

void Planner::make_plans()
{
    const std::vector<int> rows = rows_of(coverage_.layers);
    const int edges = edge_count(graph_, rows), limit = options_.iterations;
    const int otherwise = options_.arithmetic == "min-sum" ? INT_MAX : 0;
    // With few bits and few layers, chance decides which layer is best, and only Dyn-PEBP sees it.
    const bool is_erratic = limit < roomy_limit && code_.k() < 2000 && rows.size() < 16;
    ladder_.clear();
    if (measures())
        ladder_ = ladder_for(code_, graph_, coverage_.layers, whole_layers_, limit,
                             options_.crc.has_value());
    plans_.clear();
    highest_loads_.fill(INT_MAX);
    for (const Rung& rung : ladder_) {
        const bool is_cheap = is_auto_ && has_margin(rung, options_, is_adaptive_);
        Plan plan{is_adaptive_ ? &rung : nullptr, 0, otherwise};
        if (is_cheap) {
            plan.min_sum_from = std::max(0, rung.sixteenths - min_sum_sixteenths) * edges / 16;
            plan.min_sum_to = rung.sixteenths * edges / 16;
        }
        if (is_adaptive_ ? is_erratic && rung.sixteenths > limit : !is_cheap)
            break;
        // Any other schedule has one plan for all the frames with margin.
        if (!is_adaptive_)
            plans_.clear();
        highest_loads_[plans_.size()] = rung.load - (is_cheap ? rung.load / 64 : 0);
        plans_.push_back(plan);
    }
    plans_.push_back({nullptr, 0, otherwise});
}

int Planner::choose(const int8_t* channel, int clarity) const
{
    const int unforeseen = static_cast<int>(plans_.size()) - 1;
    if (unforeseen == 0 || load_per_doubt_ == 0 || clarity == unknown_clarity)
        return unforeseen;
    const int8_t* const sent = channel + punctured_columns * graph_.z;
    if (options_.iterations <= roomy_limit && has_erased_run(sent, length_))
        return unforeseen;
    const auto [core, all] = kernels_.doubt(sent, core_length_, length_);
    // No stored sequence expects the core bits to fare worse than the rest, by an eighth of a bit
    // and by more than chance.
    const int64_t core_bits = core_length_ - filler_in_buffer_, rest_bits = length_ - core_length_;
    if (core * rest_bits > (all - core + 32 * rest_bits + 1024) * core_bits)
        return unforeseen;
    const int64_t load = all * load_per_doubt_ * clarity / full_clarity >> 16;
    const int bounded = static_cast<int>(std::min<int64_t>(load, 2 * full_load));
    int index = 0;
    for (const int highest : highest_loads_)
        index += bounded > highest;
    return index;
}

} // namespace gr::nr_ldpc
