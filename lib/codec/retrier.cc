#include "codec/retrier.h"

#include <climits>
#include <cstdlib>
#include <functional>
#include <utility>

namespace gr::nr_ldpc
{

Retrier::Retrier(QuantisedSetup& setup)
    : setup_(setup), batch_(setup, frames_for_a_batch(setup.graph.z)), likelihood_(setup.code),
      stride_(round_up(setup.graph.columns() * setup.graph.z + vector_bytes, vector_bytes)),
      channels_(batch_.size() * stride_), votes_(setup.code.k()), was_pinned_(votes_.size()),
      bits_(votes_.size())
{
    pins_.reserve(most_pins);
}

void Retrier::choose_pins(int attempts)
{
    const int k = setup_.code.k(), punctured = punctured_columns * setup_.graph.z;
    if (2 * pinned_count_ >= k) {
        was_pinned_.assign(k, false);
        pinned_count_ = 0;
    }
    pins_.clear();
    for (; pinned_count_ < k && (pins_.empty() || 1 << pins_.size() < attempts); ++pinned_count_) {
        int weakest = 0, least = INT_MAX;
        for (int bit = 0; bit < k; ++bit) {
            // A punctured bit has the most checks, so pinning it tells the most.
            const int sureness = std::abs(votes_[bit]) * (bit < punctured ? 4 : 7);
            if (sureness < least && !was_pinned_[bit]) {
                least = sureness;
                weakest = bit;
            }
        }
        pins_.push_back(weakest);
        was_pinned_[weakest] = true;
    }
}

void Retrier::consider(const int8_t* posteriors, const DecoderOutput& output)
{
    if (!setup_.stop_rule.deliver(posteriors, {bits_.data()}))
        return;
    if (times_found_ > 0 && std::equal(bits_.begin(), bits_.end(), output.bits)) {
        ++times_found_;
    } else if (const int found = likelihood_.discrepancy(bits_.data());
               found < least_discrepancy_) {
        least_discrepancy_ = found;
        times_found_ = 1;
        output.status->ok = setup_.stop_rule.deliver(posteriors, output);
    }
}

void Retrier::run_round(const int8_t* channel, int attempts, const LayerSchedule& schedule,
                        const DecoderOutput& output)
{
    const Plan plan{nullptr, 0, setup_.options.arithmetic == "min-sum" ? INT_MAX : 0};
    for (int first = 0; first < attempts; first += batch_.size()) {
        const int count = std::min(batch_.size(), attempts - first);
        std::array<const int8_t*, max_batch> channels{};
        for (int index = 0; index < count; ++index) {
            int8_t* const own = &channels_[index * stride_];
            std::copy_n(channel, setup_.channel_length(), own);
            for (size_t pin = 0; pin < pins_.size(); ++pin)
                own[pins_[pin]] =
                    ((first + index) >> pin & 1) != 0 ? -channel_limit : channel_limit;
            channels[index] = own;
        }
        batch_.decode(channels.data(), count, plan, schedule, true);
        for (int index = 0; index < count; ++index) {
            const int8_t* const posteriors = batch_.posteriors(index);
            output.status->work += batch_.status(index).work;
            if (batch_.stopped(index))
                consider(posteriors, output);
            else
                std::transform(votes_.begin(), votes_.end(), posteriors, votes_.begin(),
                               std::plus());
        }
    }
    output.status->attempts += attempts;
}

void Retrier::retry(const int8_t* channel, const int8_t* posteriors, const DecoderOutput& output)
{
    const DecoderOptions& options = setup_.options;
    likelihood_.observe(channel, setup_.channel_length());
    if (likelihood_.is_hopeless())
        return;
    // Most frames that can be saved are saved soon, so the early rounds are the short ones.
    if (std::exchange(layers_, setup_.layers) != setup_.layers) {
        schedules_.clear();
        for (const int limits : {1, 2, 3}) {
            DecoderOptions plain;
            plain.schedule = "low-degree";
            plain.iterations = limits * options.iterations;
            schedules_.emplace_back(setup_.code, setup_.full_graph, layers_, plain, 1);
        }
    }
    std::copy_n(posteriors, votes_.size(), votes_.begin());
    pinned_count_ = setup_.code.k();
    least_discrepancy_ = likelihood_.plausible_discrepancy() + 1;
    times_found_ = 0;
    // Without a CRC a likelier word may yet turn up, though hardly once the best has come twice.
    const int enough = options.crc ? 1 : 2;
    for (int done = 0; done < options.retries && times_found_ < enough; done += round_size) {
        const int attempts = std::min(round_size, options.retries - done);
        choose_pins(attempts);
        run_round(channel, attempts, schedules_[std::min(done / round_size, 2)], output);
        Interruption::poll();
    }
}

} // namespace gr::nr_ldpc
