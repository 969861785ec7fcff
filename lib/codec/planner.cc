#include "codec/planner.h"

#include <algorithm>
#include <cstring>

namespace gr::nr_ldpc
{
namespace
{

int stop_tests_per_iteration(const Graph& graph, const Settings& settings)
{
    if (settings.arithmetic == Arithmetic::exact)
        return 1;
    // A code without stored sequences has no few layers that decide, so a batch must test them all.
    return graph.stored || !graph.is_short() ? 6 : 2;
}

/// Below this limit, a frame that was misjudged has no time to make up for it.
constexpr int roomy_limit = 10;

/// With time to spare, this rung does for a frame whose load is unknown.
constexpr int middling_sixteenths = 37;

/// Min-sum wastes work while LLRs are weak, so it takes only this much of the end of a sequence.
constexpr int min_sum_sixteenths = 32;
/// It goes on for this long behind a rung's sequence, which finishes most frames that are late.
constexpr int min_sum_grace = 10;

/// Whether min-sum costs a frame on this rung little work, and leaves `fast` ample time after it.
bool has_margin(const Rung& rung, const Settings& settings)
{
    // Without a CRC the sequences have less to spare, unless llr_scale="auto" has judged the frame
    // warily. That scale's LLRs are small, so the offset takes much of them.
    const bool has_spare = settings.crc || !settings.llr_scale;
    const int longest = settings.schedule.order == Order::adaptive ? (has_spare ? 56 : 27)
                                                                   : (settings.llr_scale ? 27 : 19);
    return settings.arithmetic == Arithmetic::automatic && rung.sixteenths <= longest &&
           7 * std::min(rung.sixteenths, min_sum_sixteenths) <= 16 * settings.schedule.iterations;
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

Planner::Planner(const Graph& graph, const Settings& settings)
    : graph_(graph), settings_(settings),
      schedule_(graph, settings.schedule, stop_tests_per_iteration(graph, settings))
{
    const int known = graph.known_end - std::max(graph.known_begin, graph.sent_begin);
    sent_bits_ = graph.sent_end - graph.sent_begin - known;
    shared_bits_ = std::min(graph.sent_end, graph.shared_bits()) - graph.sent_begin - known;
    if (sent_bits_ > graph.k)
        load_per_doubt_ = (int64_t{full_load} << 16) / (255 * (sent_bits_ - graph.k));

    const bool is_min_sum = settings.arithmetic == Arithmetic::min_sum;
    // Without its first bits a message comes back only by long chains of weak messages.
    const bool is_indirect = graph.stored && !graph.stored->sends_message_first;
    const CheckRule rule = is_indirect ? CheckRule::careful : CheckRule::fast;
    ordinary_ = {0, &schedule_, nullptr, is_min_sum ? CheckRule::min_sum : rule,
                 settings.early_stop};
    if (settings.schedule.order == Order::adaptive || settings.arithmetic == Arithmetic::automatic)
        add_plans();
    faint_ = plan_for(full_load);
    for (const Plan& plan : plans_)
        if (plan.rung && plan.rung->sixteenths <= middling_sixteenths &&
            settings.schedule.iterations >= roomy_limit)
            unjudged_ = &plan;
    faint_ordinary_ = ordinary_;
    faint_.number = 1;
    faint_ordinary_.number = 2;
    faint_.rule = faint_ordinary_.rule = is_min_sum ? CheckRule::min_sum : CheckRule::careful;
}

void Planner::add_plans()
{
    const int edges = schedule_.edges(), limit = settings_.schedule.iterations;
    const bool is_adaptive = settings_.schedule.order == Order::adaptive;
    // With few bits and few layers, chance decides which layer is best, and only Dyn-PEBP sees it.
    const bool is_erratic = limit < roomy_limit && graph_.k < 2000 && graph_.layer_count() < 16;
    if (!graph_.stored)
        return add_cheap_plan();
    ladder_ = ladder_for(graph_, limit, settings_.crc);
    for (const Rung& rung : ladder_) {
        const bool is_cheap = has_margin(rung, settings_);
        if (is_adaptive ? is_erratic && rung.sixteenths > limit : !is_cheap)
            break;
        // Any other schedule has one plan for all the frames with margin.
        if (!is_adaptive) {
            plans_.clear();
            loads_.clear();
        }
        Plan& plan = plans_.emplace_back(ordinary_);
        plan.number = static_cast<int>(plans_.size()) + 2;
        plan.rung = is_adaptive ? &rung : nullptr;
        plan.trusts_size = true;
        if (is_cheap) {
            plan.min_sum_from = std::max(0, rung.sixteenths - min_sum_sixteenths) * edges / 16;
            plan.min_sum_to = (rung.sixteenths + (is_adaptive ? min_sum_grace : 0)) * edges / 16;
        }
        // A frame that outlasts its sequence holds up a whole batch, so short codes keep more
        // spare.
        const int spare = !is_cheap ? 0 : is_adaptive && graph_.k < 2000 ? 3 : 1;
        loads_.push_back(
            std::max(rung.load - rung.load * spare / 64, loads_.empty() ? 0 : loads_.back()));
    }
}

/// Without a ladder nothing says when a frame will end. So min-sum takes only the first passes of
/// an easy frame, and only where most of a roomy limit is left to `fast`.
void Planner::add_cheap_plan()
{
    const int limit = settings_.schedule.iterations;
    if (settings_.arithmetic != Arithmetic::automatic || limit < roomy_limit)
        return;
    Plan& plan = plans_.emplace_back(ordinary_);
    plan.number = 3;
    plan.trusts_size = true;
    plan.min_sum_to = std::min(limit * 2 / 5, 10) * schedule_.edges();
    loads_.push_back(full_load / 16 * 9);
}

const Plan& Planner::plan_for(int load) const
{
    // A search would branch on the noise.
    unsigned easier = 0;
    for (const int highest : loads_)
        easier += load > highest;
    return easier < plans_.size() ? plans_[easier] : ordinary_;
}

void Planner::choose(const int8_t* const* rows, size_t count, const LlrScale* scales,
                     const Plan** plans) const
{
    const int length = graph_.sent_end - graph_.sent_begin;
    const int64_t rest_bits = sent_bits_ - shared_bits_, shared_bits = shared_bits_;
    const bool minds_erasures = !plans_.empty() && settings_.schedule.iterations <= roomy_limit;
    std::array<Doubt, most_frames> doubts;
    kernels_.doubts(rows, count, graph_.sent_begin, length - static_cast<int>(rest_bits), length,
                    doubts.data());
    for (size_t frame = 0; frame < count; ++frame) {
        const auto [all, shared] = doubts[frame];
        const int doubt = scales[frame].doubt;
        const int64_t real = doubt < 0 ? all : std::min(all, doubt * sent_bits_ / 16);
        const int64_t load = real * load_per_doubt_ >> 16;
        const bool is_faint = load >= full_load;
        // No stored sequence expects the shared bits to fare worse than the rest, by an eighth of a
        // bit and by more than chance.
        if (load_per_doubt_ == 0)
            plans[frame] = &ordinary_;
        else if (shared * rest_bits > (all - shared + 32 * rest_bits + 1024) * shared_bits ||
                 (minds_erasures && has_erased_run(rows[frame] + graph_.sent_begin, length)))
            plans[frame] = is_faint ? &faint_ordinary_ : &ordinary_;
        else if (is_faint)
            plans[frame] = &faint_;
        else
            plans[frame] = doubt == unknown_doubt ? unjudged_ : &plan_for(static_cast<int>(load));
    }
}

void Planner::choose(const float* const* rows, size_t count, const LlrScale* scales,
                     const Plan** plans)
{
    std::fill_n(plans, count, &ordinary_);
    for (size_t frame = 0; !plans_.empty() && frame < count; ++frame) {
        quantised_.resize(graph_.bits() + vector_bytes);
        kernels_.scale(rows[frame], graph_.bits(), steps_per_llr, channel_limit, quantised_.data());
        const int8_t* const row = quantised_.data();
        choose(&row, 1, scales + frame, plans + frame);
    }
}

} // namespace gr::nr_ldpc
