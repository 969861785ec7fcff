#include "burst/dsp/pulses.h"

#include "burst/dsp/sample.h"

#include <cmath>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr double pi = two_pi / 2;
constexpr double kaiser_beta = 4.5;

/// By its series, since libc++ lacks std::cyl_bessel_i.
double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int order = 1; order < 16; ++order) {
        term *= x * x / (4 * order * order);
        sum += term;
    }
    return sum;
}

} // namespace

double windowed_sinc(double time, double reach)
{
    const double edge = time / reach;
    if (std::abs(edge) > 1)
        return 0;
    const double window =
        bessel_i0(kaiser_beta * std::sqrt(1 - edge * edge)) / bessel_i0(kaiser_beta);
    return time == 0 ? 1 : window * std::sin(pi * time) / (pi * time);
}

std::vector<float> root_raised_cosine(int reach, int samples_per_symbol)
{
    std::vector<float> taps;
    for (int sample = -reach; sample <= reach; ++sample) {
        // A hair aside, since the formula is 0 / 0 in the middle and at two more points.
        const double time = (std::abs(sample) + 1e-7) / samples_per_symbol;
        const double bend = 4 * roll_off * time;
        const double value =
            (std::sin(pi * time * (1 - roll_off)) + bend * std::cos(pi * time * (1 + roll_off))) /
            (pi * time * (1 - bend * bend));
        taps.push_back(value / samples_per_symbol);
    }
    return taps;
}

} // namespace gr::nr_ldpc::burst
