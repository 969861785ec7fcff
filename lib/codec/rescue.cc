#include "codec/rescue.h"

#include "codec/exact_engine.h"
#include "codec/likelihood.h"
#include "codec/quantised_engine.h"

#include <cmath>

namespace gr::nr_ldpc
{

template <typename Engine>
Rescue<Engine>::Rescue(Stages<Engine>& stages)
    : stages_(stages), graph_(stages.format.graph), settings_(stages.settings), pins_(graph_),
      channels_(graph_.bits()), posteriors_(graph_.bits()), bits_(graph_.k)
{
    const size_t slots = first_retry_slot + std::min(settings_.retries, PinSearch::round_size);
    stages.values.prepare(channels_, slots);
    posteriors_.grow_to(slots);
    bits_.grow_to(slots);
    // Most frames that can be saved are saved soon, so the early rounds are the short ones.
    const int limit = settings_.schedule.iterations;
    for (int limits = 1; limits <= policy::longest_retry; ++limits)
        schedules_.push_back({graph_, {Order::low_degree, limits * limit}, 1});
    const int longer = std::max(policy::confirmation_limits * limit, policy::least_confirmation);
    schedules_.push_back({graph_, {Order::dyn_pebp, longer, DecoderOptions().gamma}, 1});
    for (const LayerSchedule& schedule : schedules_) {
        Plan& plan = plans_.emplace_back(Plan{&schedule, nullptr, stages.planner.ordinary().rule});
        plan.is_confirmation = &schedule == &schedules_.back();
        plan.has_pins = !plan.is_confirmation;
    }
}

template <typename Engine>
auto Rescue<Engine>::attempt_in(size_t slot, const Value* channel, const Plan& plan)
    -> Attempt<Value>
{
    return {
        channel, &plan, bits_[slot], posteriors_[slot], output_.traces ? &traces_[slot] : nullptr,
        keep_};
}

/// Noise may pass a CRC by chance. A true message goes on to satisfy the checks.
template <typename Engine>
bool Rescue<Engine>::is_confirmed(const Attempt<Value>& attempt)
{
    Attempt<Value> longer{attempt.channel, &plans_.back(), bits_[confirmation_slot]};
    stages_.engine.run(&longer, 1);
    output_.status->work += longer.status.work;
    return longer.is_proven && std::equal(longer.bits, longer.bits + graph_.k, attempt.bits);
}

template <typename Engine>
void Rescue<Engine>::win(Attempt<Value>& attempt, Floats source)
{
    stages_.write(attempt, source, output_);
    output_.status->ok = true;
    output_.status->iterations = attempt.status.iterations;
}

template <typename Engine>
bool Rescue<Engine>::try_attempt(Attempt<Value>& attempt, Floats source)
{
    stages_.engine.run(&attempt, 1);
    output_.status->work += attempt.status.work;
    ++output_.status->attempts;
    if (attempt.is_proven || (attempt.status.ok && is_confirmed(attempt)))
        win(attempt, source);
    return output_.status->ok;
}

template <typename Engine>
bool Rescue<Engine>::try_scale(const float* llr, std::optional<double> factor)
{
    Value* const channel = channels_[scale_slot];
    const LlrScale scale = stages_.values.recover(llr, factor, channel);
    Attempt<Value> attempt = attempt_in(scale_slot, channel, stages_.planner.ordinary());
    return try_attempt(attempt, {llr, scale.factor, channel});
}

template <typename Engine>
bool Rescue<Engine>::try_everything_after(const Attempt<Value>& failed, Floats source)
{
    const size_t n = stages_.format.placement.n;
    if (settings_.llr_scale && failed.plan->trusts_size) {
        const float found = stages_.values.recover(source.llr, {}, channels_[scale_slot]).factor;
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
    return settings_.retries > 0 && retry(failed, source);
}

template <typename Engine>
bool Rescue<Engine>::retry([[maybe_unused]] const Attempt<Value>& failed,
                           [[maybe_unused]] Floats source)
{
    if constexpr (std::is_same_v<Value, int8_t>) {
        constexpr int round_size = PinSearch::round_size;
        int least = plausible_discrepancy(graph_, source.channel) + 1, times_found = 0;
        if (least <= 0)
            return false;
        pins_.start(failed.posteriors);
        // Without a CRC a likelier word may yet turn up, though hardly once the best has come
        // twice.
        const int enough = settings_.crc ? 1 : 2;
        for (int done = 0; done < settings_.retries && times_found < enough; done += round_size) {
            const int count = std::min(round_size, settings_.retries - done);
            std::array<Attempt<Value>, round_size> round;
            pins_.next_round(count);
            for (int index = 0; index < count; ++index) {
                Value* const channel = channels_[first_retry_slot + index];
                std::copy_n(source.channel, graph_.bits(), channel);
                pins_.pin(index, channel);
                round[index] =
                    attempt_in(first_retry_slot + index, channel,
                               plans_[std::min(done / round_size, policy::longest_retry - 1)]);
                round[index].keep = std::max(keep_, Keep::shared);
            }
            stages_.engine.run(round.data(), count);
            output_.status->attempts += count;
            for (int index = 0; index < count; ++index) {
                Attempt<Value>& attempt = round[index];
                output_.status->work += attempt.status.work;
                if (!attempt.is_proven) {
                    pins_.vote(attempt.posteriors);
                } else if (times_found > 0 &&
                           std::equal(attempt.bits, attempt.bits + graph_.k, output_.bits)) {
                    ++times_found;
                } else if (const int found =
                               discrepancy(graph_, attempt.posteriors, source.channel);
                           found < least) {
                    least = found;
                    times_found = 1;
                    win(attempt, source);
                }
            }
            Interruption::poll();
        }
    }
    return output_.status->ok;
}

template <typename Engine>
template <typename In>
void Rescue<Engine>::run(const float* second_sum, Attempt<Value>& first, Source<In, Value> source,
                         const DecoderOutput& output)
{
    output_ = output;
    keep_ = first.keep;
    if (first.status.ok && (settings_.trusts_crc || is_confirmed(first)))
        return;
    output.status->ok = false;
    widened_.assign(source.llr, source.llr + stages_.format.placement.n);
    if (try_everything_after(first, {widened_.data(), source.factor, source.channel}) ||
        !second_sum)
        return;
    Value* const channel = channels_[sum_slot];
    const LlrScale scale = stages_.values.recover(second_sum, settings_.llr_scale, channel);
    const Floats sum{second_sum, scale.factor, channel};
    const Plan* plan = nullptr;
    stages_.planner.choose(&channel, 1, &scale, &plan);
    Attempt<Value> attempt = attempt_in(sum_slot, channel, *plan);
    if (!try_attempt(attempt, sum))
        try_everything_after(attempt, sum);
}

template class Rescue<QuantisedEngine>;
template class Rescue<ExactEngine>;
template void Rescue<QuantisedEngine>::run(const float*, Attempt<int8_t>&, Source<float, int8_t>,
                                           const DecoderOutput&);
template void Rescue<QuantisedEngine>::run(const float*, Attempt<int8_t>&, Source<int8_t, int8_t>,
                                           const DecoderOutput&);
template void Rescue<ExactEngine>::run(const float*, Attempt<float>&, Source<float, float>,
                                       const DecoderOutput&);
template void Rescue<ExactEngine>::run(const float*, Attempt<float>&, Source<int8_t, float>,
                                       const DecoderOutput&);

} // namespace gr::nr_ldpc
