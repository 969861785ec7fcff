#include "burst/sync/chirp.h"

#include "burst/dsp/numerics.h"
#include "burst/dsp/vector_math.h"

namespace gr::nr_ldpc::burst
{
namespace
{

/// A phase of slope u + bend u^2 cycles, as u goes from -1/2 to 1/2.
struct Parabola {
    double slope = 0, bend = 0, match = 0;
};

double match_of(const std::vector<Complex>& gains, double slope, double bend)
{
    const double step = 1.0 / gains.size(), first = (step - 1) / 2;
    Complex turn = std::polar(1.0, -two_pi * step * (slope + bend * (2 * first + step)));
    const Complex change = std::polar(1.0, -two_pi * 2 * bend * step * step);
    Complex phase = 1, sum;
    for (const Complex& gain : gains) {
        sum += product(gain, phase);
        phase = product(phase, turn);
        turn = product(turn, change);
    }
    return std::norm(sum);
}

/// The best of a grid that reaches `steps` times `spacing` to each side of `middle`.
Parabola best_around(const std::vector<Complex>& gains, Parabola middle, int steps, double spacing)
{
    Parabola best = middle;
    for (int row = -steps; row <= steps; ++row) {
        for (int column = -steps; column <= steps; ++column) {
            // A bend moves the phase half as far as a slope does.
            Parabola tried{middle.slope + column * spacing, middle.bend + 2 * row * spacing};
            tried.match = match_of(gains, tried.slope, tried.bend);
            best = tried.match > best.match ? tried : best;
        }
    }
    return best;
}

} // namespace

void Chirp::remove_from(std::vector<Sample>& samples) const
{
    // Within a piece, the frequency counts as constant.
    const size_t piece = ramp == 0 ? samples.size() : 32;
    for (size_t first = 0; first < samples.size(); first += piece) {
        const double time = first;
        rotate(&samples[first], std::min(piece, samples.size() - first),
               -frequency - ramp * (time + piece / 2.0),
               -std::fmod((frequency + ramp * time / 2) * time, 1), &samples[first]);
    }
}

Chirp slow_chirp(const std::vector<Sums>& stretches)
{
    // The gain hardly turns within a group.
    const size_t group = 1 + stretches.size() / 48;
    std::vector<Complex> gains((stretches.size() + group - 1) / group);
    for (size_t index = 0; index < stretches.size(); ++index)
        gains[index / group] += stretches[index].gain;

    double spacing = 0.25;
    Parabola best = best_around(gains, {}, 8, spacing);
    for (int refinement = 0; refinement < 3; ++refinement) {
        spacing /= 3;
        best = best_around(gains, best, 3, spacing);
    }
    return Chirp{best.slope - best.bend, 2 * best.bend}.stretched(1.0 / (gains.size() * group));
}

} // namespace gr::nr_ldpc::burst
