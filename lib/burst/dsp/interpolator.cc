#include "burst/dsp/interpolator.h"

#include "burst/dsp/pulses.h"
#include "burst/dsp/vector_math.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int sinc_taps = 8, taps_before = sinc_taps / 2 - 1;
constexpr int sinc_phases = 256;

/// The even and the odd taps.
using Sinc = std::array<std::vector<float>, 2>;

std::vector<Sinc> windowed_sincs()
{
    std::vector<Sinc> filters(sinc_phases + 1);
    for (int phase = 0; phase <= sinc_phases; ++phase)
        for (int tap = 0; tap < sinc_taps; ++tap)
            filters[phase][tap % 2].push_back(
                windowed_sinc(tap - taps_before - 1.0 * phase / sinc_phases, sinc_taps / 2.0));
    return filters;
}

} // namespace

Interpolator::Interpolator(const std::vector<Sample>& samples)
{
    for (size_t half = 0; half < 2; ++half) {
        halves_[half].resize(samples.size() / 2);
        for (size_t index = 0; index < halves_[half].size(); ++index)
            halves_[half][index] = samples[2 * index + half];
    }
}

std::vector<Sample> Interpolator::symbols(double start, double clock_error, int count) const
{
    static const auto filters = windowed_sincs();
    // One filter serves for a run of symbols in which the clock drifts by under 1/200 of one.
    const int run = 16 * static_cast<int>(std::clamp(3e-4 / std::abs(clock_error), 1.0, 16.0));
    const int available = static_cast<int>(halves_[0].size()) - sinc_taps / 2;
    std::vector<Sample> values(count);
    for (int first = 0; first < count; first += run) {
        const double position =
            start + 2 * first + clock_error * (2 * first + run - 1) - taps_before;
        if (!(position >= 0 && position < 2 * available))
            continue;
        const int whole = static_cast<int>(position);
        const Sinc& filter = filters[std::lround((position - whole) * sinc_phases)];
        const int length = std::min({run, count - first, available - whole / 2});
        for (int half = 0; half < 2; ++half)
            add_filtered(&halves_[(whole + half) % 2][(whole + half) / 2], filter[half], length,
                         &values[first]);
    }
    return values;
}

} // namespace gr::nr_ldpc::burst
