#include "burst/dsp/tuner.h"

#include "burst/dsp/pulses.h"
#include "burst/dsp/vector_math.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc::burst
{
namespace
{

// So many places in a symbol keep the jitter 55 dB under the signal.
constexpr int places_in_a_symbol = 512;

} // namespace

Tuner::Filters::Filters(double ratio) : samples_per_symbol(ratio)
{
    if (samples_per_symbol == std::round(samples_per_symbol) && samples_per_symbol <= 256) {
        delay = 2 * Decimator::delay;
        reach = (delay + 1) * static_cast<int>(samples_per_symbol);
        return;
    }
    // The lower of the two rates sets the cut-off. Under two samples a symbol, the signal comes so
    // close to it that the filter must be steeper.
    const double spacing = std::max(samples_per_symbol / 2, 1.0);
    const double zeros = samples_per_symbol < 2 ? 32 : 12;
    reach = 4 * static_cast<int>(std::ceil(zeros * spacing / 4));
    const int count = static_cast<int>(std::ceil(places_in_a_symbol / samples_per_symbol));
    phases.resize(count);
    for (int phase = 0; phase < count; ++phase)
        for (int tap = 1 - reach; tap <= reach; ++tap)
            phases[phase].insert(phases[phase].end(), 2,
                                 windowed_sinc((tap - 1.0 * phase / count) / spacing, zeros) /
                                     spacing);
}

Tuner::Tuner(const Filters& filters, double frequency)
    : filters_(filters), frequency_(frequency / filters.samples_per_symbol),
      mixed_(-filters.reach, 0)
{
    if (filters.phases.empty())
        decimator_.emplace(static_cast<int>(filters.samples_per_symbol));
}

void Tuner::push(const Sample* samples, size_t count, Stream<Sample>& output)
{
    if (decimator_ && frequency_ == 0)
        return decimator_->push(samples, count, output);
    Sample* mixed = mixed_.extend(count);
    rotate(samples, count, -frequency_, phase_, mixed);
    phase_ = std::fmod(phase_ - frequency_ * count, 1);
    if (decimator_) {
        decimator_->push(mixed, count, output);
        return mixed_.forget_before(mixed_.end());
    }

    const double step = filters_.samples_per_symbol / 2;
    const auto end = static_cast<int64_t>((mixed_.end() - filters_.reach) / step);
    if (end <= made_)
        return;
    for (Sample* next = output.extend(end - made_); made_ < end; ++made_, ++next) {
        const double time = made_ * step;
        const auto whole = static_cast<int64_t>(time);
        const auto& taps =
            filters_.phases[static_cast<size_t>((time - whole) * filters_.phases.size())];
        *next = weighted_sum(mixed_.at(whole + 1 - filters_.reach), taps);
    }
    mixed_.forget_before(static_cast<int64_t>(made_ * step) - filters_.reach);
}

} // namespace gr::nr_ldpc::burst
