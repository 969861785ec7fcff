#include "burst/interpolator.h"

#include "burst/pulses.h"

#include <array>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int taps = 8;
constexpr int taps_before = taps / 2 - 1;
constexpr int phases = 256;

/// Each tap stands twice, for I and Q.
using Filter = std::array<float, 2 * taps>;

std::array<Filter, phases + 1> windowed_sincs()
{
    std::array<Filter, phases + 1> filters{};
    for (int phase = 0; phase <= phases; ++phase) {
        for (int tap = 0; tap < taps; ++tap) {
            const double time = tap - taps_before - static_cast<double>(phase) / phases;
            filters[phase][2 * tap] = filters[phase][2 * tap + 1] = windowed_sinc(time, taps / 2.0);
        }
    }
    return filters;
}

} // namespace

std::vector<Sample> interpolate(const std::vector<Sample>& samples, double start, double step,
                                int count)
{
    static const auto filters = windowed_sincs();
    const double end = static_cast<double>(samples.size()) - (taps - taps_before);
    std::vector<Sample> values(count);
    for (int index = 0; index < count; ++index) {
        const double position = start + step * index;
        if (!(position >= taps_before && position < end))
            continue;
        const uint64_t halves = static_cast<int64_t>(position * 2 * phases);
        const Filter& filter = filters[(halves % (2 * phases) + 1) / 2];
        const auto* parts =
            reinterpret_cast<const float*>(&samples[halves / (2 * phases) - taps_before]);
        std::array<float, 4> sums{};
        for (int part = 0; part < 2 * taps; part += 4)
            for (int lane = 0; lane < 4; ++lane)
                sums[lane] += parts[part + lane] * filter[part + lane];
        values[index] = {sums[0] + sums[2], sums[1] + sums[3]};
    }
    return values;
}

} // namespace gr::nr_ldpc::burst
