#include "codec/planner.h"

#include "policy/results.h"

#include <algorithm>
#include <climits>

namespace gr::nr_ldpc
{
namespace
{

static_assert(policy::erased_run == sizeof(uint64_t), "the kernels look for it in whole words");

int stop_tests_per_iteration(const Graph& graph, const Settings& settings)
{
    if (settings.arithmetic == Arithmetic::exact)
        return 1;
    const bool is_costly = !graph.stored && graph.z <= policy::most_z_for_sparse_tests;
    if (!is_costly)
        return policy::stop_tests;
    return settings.schedule.order == Order::adaptive ? policy::costly_adaptive_tests
                                                      : policy::costly_stop_tests;
}

int less_spare(int load, int sixty_fourths) { return load - load * sixty_fourths / 64; }

} // namespace

Planner::Planner(const Graph& graph, const Settings& settings)
    : graph_(graph), settings_(settings),
      schedule_(graph, settings.schedule, stop_tests_per_iteration(graph, settings))
{
    int known = 0;
    for (const auto [begin, end] : graph.known)
        known += end - std::max(begin, graph.sent_begin);
    sent_bits_ = graph.sent_end - graph.sent_begin - known;
    shared_bits_ = std::min(graph.sent_end, graph.shared_bits()) - graph.sent_begin - known;
    if (sent_bits_ > graph.k)
        load_per_equivocation_ = (int64_t{full_load} << 16) / (255 * (sent_bits_ - graph.k));

    Plan ordinary{&schedule_, nullptr, CheckRule::fast, settings.early_stop};
    if (settings.arithmetic == Arithmetic::min_sum)
        ordinary.rule = CheckRule::min_sum;
    // Without its first bits a message comes back only by long chains of weak messages.
    else if (graph.stored && !graph.stored->sends_message_first)
        ordinary.rule = CheckRule::careful;

    if (!graph.stored)
        add_plain_min_sum_plan(ordinary);
    else if (settings.schedule.order == Order::adaptive)
        add_ladder(ordinary);
    else if (settings.arithmetic == Arithmetic::automatic)
        add_min_sum_plan(ordinary);
    plans_.push_back(ordinary);
    bounds_ = loads_;
    bounds_.push_back(INT_MAX);
    for (int start = 0, plan = 0; start < static_cast<int>(starts_.size()); ++start) {
        while (start * loads_per_start > bounds_[plan])
            ++plan;
        starts_[start] = static_cast<uint8_t>(plan);
    }
    // A frame is faint if its LLRs claim too little information to carry a message. Such LLRs must
    // not be rounded away.
    for (Plan faint : {plans_[plan_for(full_load)], ordinary}) {
        if (faint.rule == CheckRule::fast)
            faint.rule = CheckRule::careful;
        plans_.push_back(faint);
    }

    for_unknown_load_ = static_cast<uint8_t>(loads_.size());
    for (size_t number = 0; number < loads_.size(); ++number) {
        const Rung* const rung = plans_[number].rung;
        if (rung && rung->sixteenths <= policy::sequence_for_unknown_load &&
            settings.schedule.iterations >= policy::roomy_limit)
            for_unknown_load_ = static_cast<uint8_t>(number);
    }
}

void Planner::add_plan(Plan plan, int highest_load)
{
    plan.trusts_size = true;
    plans_.push_back(plan);
    loads_.push_back(std::max(highest_load, loads_.empty() ? 0 : loads_.back()));
}

/// Whether min-sum costs a frame on this rung little work, and leaves `fast` ample time after it.
bool Planner::suits_min_sum(const Rung& rung) const
{
    const bool finds_scale = !settings_.llr_scale;
    int longest = policy::longest_min_sum_sequence;
    if (settings_.schedule.order == Order::adaptive && (settings_.crc || finds_scale))
        longest = policy::longest_spare_min_sum_sequence;
    else if (finds_scale)
        longest = policy::longest_scaled_min_sum_sequence;
    const int window = std::min(rung.sixteenths, policy::min_sum_window);
    return settings_.arithmetic == Arithmetic::automatic && rung.sixteenths <= longest &&
           policy::limit_per_min_sum_window * window <= 16 * settings_.schedule.iterations;
}

/// For schedule="adaptive": a plan for each rung.
void Planner::add_ladder(const Plan& ordinary)
{
    const int edges = schedule_.edges(), limit = settings_.schedule.iterations;
    const bool has_few_bits = graph_.k < policy::least_k_for_steady_load;
    // With few bits and few layers, chance decides which layer is best, and only Dyn-PEBP sees it.
    // So stored sequences are then only for frames that need a sixteenth of the limit.
    const bool is_erratic =
        limit < policy::roomy_limit && has_few_bits && graph_.layer_count() < policy::few_layers;
    const int window = has_few_bits
                           ? policy::min_sum_window
                           : std::clamp(16 * limit / policy::limit_per_min_sum_window,
                                        policy::min_sum_window, policy::long_min_sum_window);
    ladder_ = ladder_for(graph_, limit, settings_.crc);
    for (const Rung& rung : ladder_) {
        if (is_erratic && rung.sixteenths > limit)
            break;
        Plan plan = ordinary;
        plan.rung = &rung;
        int spare = 0;
        if (suits_min_sum(rung)) {
            plan.min_sum_from = std::max(0, rung.sixteenths - window) * edges / 16;
            plan.min_sum_to = (rung.sixteenths + policy::min_sum_grace) * edges / 16;
            spare = has_few_bits ? policy::short_min_sum_spare : policy::min_sum_spare;
        }
        add_plan(plan, less_spare(rung.load, spare));
    }
}

/// Any other schedule has one plan for all easy frames. The ladder tells how long those take.
void Planner::add_min_sum_plan(const Plan& ordinary)
{
    const std::vector<Rung> ladder =
        ladder_for(graph_, settings_.schedule.iterations, settings_.crc);
    const auto end = std::find_if_not(ladder.begin(), ladder.end(),
                                      [&](const Rung& rung) { return suits_min_sum(rung); });
    if (end == ladder.begin())
        return;
    const Rung& hardest = end[-1];
    Plan plan = ordinary;
    plan.min_sum_to = hardest.sixteenths * schedule_.edges() / 16;
    add_plan(plan, less_spare(hardest.load, policy::min_sum_spare));
}

/// Without a ladder nothing says when a frame will end. So min-sum takes only the first passes of
/// an easy frame, and only where most of a roomy limit is left to `fast`.
void Planner::add_plain_min_sum_plan(Plan plan)
{
    const int limit = settings_.schedule.iterations;
    int64_t ones = 0;
    for (const Layer& layer : graph_.layers)
        ones += int64_t{layer.checks} * layer.degree;
    if (settings_.arithmetic != Arithmetic::automatic || limit < policy::roomy_limit ||
        ones > int64_t{policy::heaviest_column_for_min_sum} * graph_.bits())
        return;
    const int passes =
        std::min(limit * policy::plain_min_sum_percent / 100, policy::most_plain_min_sum_passes);
    plan.min_sum_to = passes * schedule_.edges();
    const int64_t spare_bits = std::max(sent_bits_ - graph_.needed_information, 0);
    const int64_t highest_load = full_load * spare_bits / std::max(sent_bits_ - graph_.k, 1);
    add_plan(plan, static_cast<int>(std::min<int64_t>(highest_load, full_load) *
                                    policy::plain_min_sum_load_percent / 100));
}

uint8_t Planner::plan_for(int load) const
{
    // A search from the first plan would branch on the noise.
    uint8_t plan = starts_[static_cast<unsigned>(load) / loads_per_start];
    while (load > bounds_[plan])
        ++plan;
    return plan;
}

/// Whether a frame is of a kind that no stored sequence expects.
bool Planner::is_unforeseen(Equivocation lacking) const
{
    const int64_t other_bits = sent_bits_ - shared_bits_, in_shared = lacking.first_part;
    const int64_t tolerated = lacking.all - in_shared + policy::uneven_equivocation * other_bits +
                              policy::uneven_by_chance;
    return in_shared * other_bits > tolerated * shared_bits_ || lacking.has_erased_run;
}

void Planner::choose(const int8_t* const* rows, size_t count, const LlrScale* scales,
                     uint8_t* plans, Equivocation* graded) const
{
    const auto ordinary = static_cast<uint8_t>(loads_.size());
    const uint8_t faint = ordinary + 1, faint_ordinary = ordinary + 2;
    if (load_per_equivocation_ == 0)
        return std::fill(plans, plans + count, ordinary);
    const int length = graph_.sent_end - graph_.sent_begin;
    const bool minds_erasures =
        !loads_.empty() && settings_.schedule.iterations <= policy::roomy_limit;
    std::array<Equivocation, most_frames> room;
    Equivocation* const lacking = graded ? graded : room.data();
    const auto grade = [&](size_t first, size_t frames) {
        kernels_.equivocations[minds_erasures](rows + first, frames, graph_.sent_begin,
                                               length - (sent_bits_ - shared_bits_), length,
                                               lacking + first);
    };
    if (!graded)
        grade(0, count);
    // Not `plans` itself, since the compiler takes a store to a byte for a store to anything.
    std::array<uint16_t, most_frames> chosen;
    for (size_t frame = 0; frame < count; ++frame) {
        lacking[frame].has_erased_run &= minds_erasures;
        if (graded && lacking[frame].has_erased_run)
            grade(frame, 1);
        const LlrScale& scale = scales[frame];
        int64_t equivocation = lacking[frame].all;
        if (scale.evidence == Evidence::spread)
            equivocation = std::min<int64_t>(equivocation, scale.equivocation * sent_bits_ / 16);
        const int64_t load = equivocation * load_per_equivocation_ >> 16;
        const bool is_faint = load >= full_load;
        if (is_unforeseen(lacking[frame]))
            chosen[frame] = is_faint ? faint_ordinary : ordinary;
        else if (is_faint)
            chosen[frame] = faint;
        else if (scale.evidence == Evidence::none)
            chosen[frame] = for_unknown_load_;
        else
            chosen[frame] = plan_for(static_cast<int>(load));
    }
    std::copy_n(chosen.begin(), count, plans);
}

void Planner::choose(const float* const* rows, size_t count, const LlrScale* scales, uint8_t* plans,
                     Equivocation*)
{
    std::fill_n(plans, count, loads_.size());
    for (size_t frame = 0; !loads_.empty() && frame < count; ++frame) {
        quantised_.resize(graph_.bits() + vector_bytes);
        kernels_.scale(rows[frame], graph_.bits(),
                       steps_per_llr / settings_.float_rule.format.steps, channel_limit,
                       quantised_.data());
        const int8_t* const row = quantised_.data();
        choose(&row, 1, scales + frame, plans + frame);
    }
}

} // namespace gr::nr_ldpc
