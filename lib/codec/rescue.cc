#include "codec/rescue.h"

#include "codec/exact_engine.h"
#include "codec/quantised_engine.h"

#include <cmath>
#include <numeric>

namespace gr::nr_ldpc
{

template <typename Engine>
Rescue<Engine>::Rescue(Stages<Engine>& stages)
    : stages_(stages), graph_(stages.format.graph), settings_(stages.settings), forced_(graph_),
      noise_(graph_, graph_.k - settings_.crc_bits(), settings_.allowed_false_alarm()),
      frames_(graph_)
{
    const size_t slots =
        first_retry_slot + std::clamp(settings_.retries, 1, ForcedBits::round_size);
    stages.values.prepare(frames_.channels, slots);
    frames_.posteriors.grow_to(slots);
    frames_.numbers.resize(slots);
    std::iota(frames_.numbers.begin(), frames_.numbers.end(), 0);
    bits_.resize(slots * graph_.k);
    // Most frames that can be saved are saved soon, so the early rounds are the short ones.
    const int limit = settings_.schedule.iterations;
    for (int limits = 1; limits <= policy::longest_retry; ++limits)
        schedules_.push_back({graph_, {Order::low_degree, limits * limit}, 1});
    if (settings_.osd > 0 && OrderedStatistics::fits(graph_)) {
        statistics_.emplace(graph_, settings_.crc);
        for (const auto [is_dynamic, iterations] : policy::search_starts) {
            const Order order = is_dynamic ? Order::dyn_pebp : Order::lbp;
            schedules_.push_back({graph_, {order, iterations, DecoderOptions().gamma}, 1});
        }
    }
    const int longer = std::max(policy::confirmation_limits * limit, policy::least_confirmation);
    schedules_.push_back({graph_, {Order::dyn_pebp, longer, DecoderOptions().gamma}, 1});
    for (const LayerSchedule& schedule : schedules_) {
        Plan& plan = plans_.emplace_back(Plan{&schedule, nullptr, stages.planner.ordinary().rule});
        plan.is_confirmation = &schedule == &schedules_.back();
        plan.has_forced_bits = !plan.is_confirmation && plans_.size() <= policy::longest_retry;
    }
}

/// The slot must hold its channel values.
template <typename Engine>
auto Rescue<Engine>::attempt(int slot, const Plan& plan, Source<float> source, Keep keep) -> Tried
{
    Attempts one{&plan};
    one.add(slot);
    frames_.keep = keep;
    stages_.engine.run(frames_, one);
    output_.status->work += status_[slot].work;
    return {&frames_, slot, &plan, source, one.proven != 0};
}

/// Noise may pass a CRC by chance. A true message goes on to satisfy the checks.
template <typename Engine>
bool Rescue<Engine>::is_confirmed(const Tried& tried)
{
    std::copy_n(tried.channel(), graph_.bits(), frames_.channels[confirmation_slot]);
    const Tried longer = attempt(confirmation_slot, plans_.back(), tried.source, Keep::nothing);
    return longer.is_proven && std::equal(longer.bits(), longer.bits() + graph_.k, tried.bits());
}

template <typename Engine>
void Rescue<Engine>::adopt(const Tried& tried)
{
    std::copy_n(tried.bits(), graph_.k, output_.bits);
    if (output_.traces)
        output_.traces->swap(traces_[tried.slot]);
    stages_.write_llrs(frames_, tried.slot, tried.source, output_);
    output_.status->iterations = status_[tried.slot].iterations;
}

template <typename Engine>
bool Rescue<Engine>::wins(const Tried& further)
{
    ++output_.status->attempts;
    output_.status->ok = further.is_proven || (status_[further.slot].ok && is_confirmed(further));
    if (output_.status->ok)
        adopt(further);
    return output_.status->ok;
}

template <typename Engine>
bool Rescue<Engine>::try_scale(const float* llr, std::optional<double> factor)
{
    const LlrScale scale = stages_.values.recover(llr, factor, frames_.channels[scale_slot]);
    return wins(attempt(scale_slot, stages_.planner.ordinary(), {llr, scale.factor}, keep_));
}

template <typename Engine>
bool Rescue<Engine>::try_everything_after(const Tried& failed)
{
    const Source<float> source = failed.source;
    const size_t n = stages_.format.placement.n;
    if (settings_.llr_scale && failed.plan->trusts_size) {
        const float found =
            stages_.values.recover(source.llr, {}, frames_.channels[scale_slot]).factor;
        if (policy::overstated_scale * found <= source.factor && try_scale(source.llr, found))
            return true;
    }
    // Only on 5G's codes is it known that min-sum leaves nothing that `fast` cannot mend.
    if (!graph_.stored && failed.plan->min_sum_to > 0 && try_scale(source.llr, source.factor))
        return true;
    if (!settings_.llr_scale) {
        const Suspicions found = suspicions_about(source.llr, n);
        if (found.weak_factor && *found.weak_factor >= policy::weak_group_scale * source.factor &&
            try_scale(source.llr, found.weak_factor))
            return true;
        if (found.outlier_size) {
            erased_.resize(n);
            std::transform(source.llr, source.llr + n, erased_.begin(), [&](float llr) {
                return std::abs(llr) < *found.outlier_size ? llr : 0;
            });
            if (try_scale(erased_.data(), {}))
                return true;
        }
    }
    return (settings_.retries > 0 || statistics_) && find_likeliest(failed);
}

template <>
void Rescue<QuantisedEngine>::retry(const Tried& failed)
{
    constexpr int round_size = ForcedBits::round_size;
    forced_.start(failed.posteriors());
    frames_.keep = std::max(keep_, Keep::shared);
    for (int done = 0; done < settings_.retries; done += round_size) {
        const int count = std::min(round_size, settings_.retries - done);
        Attempts round{&plans_[std::min(done / round_size, policy::longest_retry - 1)]};
        forced_.next_round(count);
        for (int index = 0; index < count; ++index) {
            round.add(first_retry_slot + index);
            Value* const channel = frames_.channels[first_retry_slot + index];
            std::copy_n(failed.channel(), graph_.bits(), channel);
            forced_.force(index, channel);
        }
        stages_.engine.run(frames_, round);
        output_.status->attempts += count;
        for (int index = 0; index < count; ++index) {
            const Tried tried{&frames_, round.slots[index], round.plan, failed.source};
            output_.status->work += status_[tried.slot].work;
            if ((round.proven >> index & 1) == 0) {
                forced_.vote(tried.posteriors());
            } else if (contest_.takes_lead(
                           tried.bits(), graph_.k,
                           discrepancy(graph_, tried.posteriors(), failed.channel()))) {
                if (!settings_.crc && forced_.guesses(count))
                    contest_.doubt_leader();
                // The forced bits are no part of what was received.
                std::copy_n(failed.channel(), graph_.bits(), frames_.channels[tried.slot]);
                adopt(tried);
            }
        }
        Interruption::poll();
        // Without a CRC a likelier word may yet turn up, though hardly once the best has come
        // twice.
        if (contest_.times_found() >= (settings_.crc ? 1 : 2) &&
            (settings_.crc || noise_.passes(contest_.least())))
            return;
    }
}

/// Returns whether the lead is with a word that a search found first.
template <>
bool Rescue<QuantisedEngine>::search(const Tried& failed)
{
    constexpr int starts = std::size(policy::search_starts);
    bool has_led = false;
    for (int number = 0; number < settings_.osd; ++number) {
        if (settings_.crc && contest_.has_word() && noise_.passes_easily(contest_.least()))
            break;
        if (number == 0)
            statistics_->start(failed.channel(), contest_);
        Value* const channel = frames_.channels[first_retry_slot];
        std::copy_n(failed.channel(), graph_.bits(), channel);
        // Once every start has had its turn, erasing other bits each time gives new posteriors.
        for (int position = number / starts; number >= starts && position < graph_.bits();
             position += policy::erasure_spacing)
            channel[position] = channel[position] == known_zero ? known_zero : int8_t{0};
        const Tried tried =
            attempt(first_retry_slot, plans_[policy::longest_retry + number % starts],
                    failed.source, Keep::all);
        has_led |= statistics_->search(tried.posteriors());
        ++output_.status->attempts;
        Interruption::poll();
    }
    return has_led;
}

/// A search gives no posteriors. Those of a word that is `ok` are as sure as they can be, and any
/// other keeps the channel's values where they agree.
template <>
void Rescue<QuantisedEngine>::adopt_searched(const Tried& failed)
{
    std::copy(contest_.leader().begin(), contest_.leader().end(), output_.bits);
    std::copy_n(failed.channel(), graph_.bits(), frames_.channels[first_retry_slot]);
    for (int position = 0; position < graph_.bits(); ++position) {
        const int sign = statistics_->is_one(position) ? -1 : 1;
        const int size =
            output_.status->ok ? known_zero : std::max(1, sign * failed.channel()[position]);
        frames_.posteriors[first_retry_slot][position] = static_cast<int8_t>(sign * size);
    }
    stages_.write_llrs(frames_, first_retry_slot, failed.source, output_);
}

template <typename Engine>
bool Rescue<Engine>::find_likeliest([[maybe_unused]] const Tried& failed)
{
    if constexpr (std::is_same_v<Engine, QuantisedEngine>) {
        if (!noise_.start(failed.channel()))
            return false;
        contest_.restart();
        if (settings_.retries > 0)
            retry(failed);
        const bool is_searched = statistics_ && search(failed);
        output_.status->ok =
            contest_.has_word() && contest_.is_clear() && noise_.passes(contest_.least());
        if (is_searched)
            adopt_searched(failed);
    }
    return output_.status->ok;
}

template <typename Engine>
void Rescue<Engine>::run(const Tried& first, const float* second_sum, const DecoderOutput& output)
{
    output_ = output;
    keep_ = first.frames->keep;
    frames_.output = {bits_.data(), status_.data(), nullptr,
                      output.traces ? traces_.data() : nullptr};
    if (output.status->ok && (settings_.trusts_crc() || is_confirmed(first)))
        return;
    output.status->ok = false;
    if (try_everything_after(first) || !second_sum)
        return;
    Value* const channel = frames_.channels[sum_slot];
    const LlrScale scale = stages_.values.recover(second_sum, settings_.llr_scale, channel);
    uint8_t plan = 0;
    stages_.planner.choose(&channel, 1, &scale, &plan);
    const Tried sum =
        attempt(sum_slot, stages_.planner.plans()[plan], {second_sum, scale.factor}, keep_);
    if (!wins(sum))
        try_everything_after(sum);
}

template class Rescue<QuantisedEngine>;
template class Rescue<ExactEngine>;

} // namespace gr::nr_ldpc
