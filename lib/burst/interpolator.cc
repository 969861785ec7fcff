#include "burst/interpolator.h"

#include <array>
#include <cmath>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int taps = 8;
constexpr int taps_before = taps / 2 - 1;
constexpr int phases = 256;
constexpr double kaiser_beta = 4.5;

using Filter = std::array<float, taps>;

std::array<Filter, phases + 1> windowed_sincs()
{
    std::array<Filter, phases + 1> filters{};
    for (int phase = 0; phase <= phases; ++phase) {
        for (int tap = 0; tap < taps; ++tap) {
            const double time = tap - taps_before - static_cast<double>(phase) / phases;
            const double angle = time * two_pi / 2, edge = 2 * time / taps;
            const double window = std::cyl_bessel_i(0, kaiser_beta * std::sqrt(1 - edge * edge)) /
                                  std::cyl_bessel_i(0, kaiser_beta);
            filters[phase][tap] = window * (time == 0 ? 1 : std::sin(angle) / angle);
        }
    }
    return filters;
}

} // namespace

Sample interpolate(const std::vector<Sample>& samples, double position)
{
    static const auto filters = windowed_sincs();
    if (!(position >= taps_before && position + taps - taps_before < samples.size()))
        return {};
    const auto steps = static_cast<int64_t>(position * 2 * phases);
    const Filter& filter = filters[(steps % (2 * phases) + 1) / 2];
    const Sample* first = &samples[steps / (2 * phases) - taps_before];
    Sample sum;
    for (int tap = 0; tap < taps; ++tap)
        sum += first[tap] * filter[tap];
    return sum;
}

} // namespace gr::nr_ldpc::burst
