#include "burst/carrier.h"

#include "burst/numerics.h"

#include <array>
#include <limits>

namespace gr::nr_ldpc::burst
{
namespace
{

using Complex = std::complex<double>;

/// Sums over known symbols, with their modulation taken off.
struct Sums {
    Complex gain;
    double power = 0, count = 0;

    Sums operator+(const Sums& other) const
    {
        return {gain + other.gain, power + other.power, count + other.count};
    }
    Sums operator*(double weight) const { return {gain * weight, power * weight, count * weight}; }

    Complex mean() const { return count > 0 ? gain / count : 0; }
    double squared_error(Complex guess) const
    {
        return power - 2 * (gain * std::conj(guess)).real() + count * std::norm(guess);
    }
};

std::vector<Sums> stretches_of(const std::vector<Sample>& symbols,
                               const std::vector<KnownSymbol>& known)
{
    std::vector<Sums> stretches((symbols.size() + stretch_symbols - 1) / stretch_symbols);
    for (const auto& [index, value] : known) {
        const Complex gain = product(symbols[index], std::conj(value));
        Sums& sums = stretches[index / stretch_symbols];
        sums = sums + Sums{gain, std::norm(gain), 1};
    }
    return stretches;
}

/// For each stretch, the sum of all the others, weighted by memory^distance.
std::vector<Sums> surroundings(const std::vector<Sums>& stretches, double memory)
{
    std::vector<Sums> result(stretches.size());
    Sums before, after;
    for (size_t up = 0, down = stretches.size() - 1; up < stretches.size(); ++up, --down) {
        result[up] = result[up] + before;
        before = (before + stretches[up]) * memory;
        result[down] = result[down] + after;
        after = (after + stretches[down]) * memory;
    }
    return result;
}

} // namespace

double residual_frequency(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known)
{
    constexpr int steps_each_way = 7;
    const double step = 0.25 / symbols.size();
    const std::vector<Sums> stretches = stretches_of(symbols, known);
    std::array<double, 2 * steps_each_way + 1> magnitudes{};
    for (int bin = -steps_each_way; bin <= steps_each_way; ++bin) {
        const Complex turn = std::polar(1.0, two_pi * bin * step * stretch_symbols);
        Complex total;
        for (const Sums& sums : stretches)
            total = product(total, turn) + sums.gain;
        magnitudes[bin + steps_each_way] = std::abs(total);
    }
    const double* peak = std::max_element(magnitudes.begin() + 1, magnitudes.end() - 1);
    return step * (peak - &magnitudes[steps_each_way] + peak_offset(peak[-1], peak[0], peak[1]));
}

void derotate(std::vector<Sample>& symbols, double frequency)
{
    // The phase moves in long steps, so that the symbols between them do not wait for each other.
    constexpr size_t stride = 32;
    const Complex turn = std::polar(1.0, -two_pi * frequency);
    std::array<Sample, stride> within;
    Complex step = 1, phase = 1;
    for (Sample& part : within) {
        part = step;
        step = product(step, turn);
    }
    for (size_t first = 0; first < symbols.size(); first += stride, phase = product(phase, step))
        for (size_t index = 0; index < std::min(stride, symbols.size() - first); ++index)
            symbols[first + index] =
                product(symbols[first + index], product(Sample(phase), within[index]));
}

GainTrack::GainTrack(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known)
{
    const std::vector<Sums> stretches = stretches_of(symbols, known);
    std::vector<Sums> best;
    double least_error = std::numeric_limits<double>::infinity();
    for (const double memory : {1.0, 0.996, 0.984, 0.94, 0.8, 0.5}) {
        std::vector<Sums> others = surroundings(stretches, memory);
        // Every stretch has one vote, or the densely known head would decide for the payload.
        double error = 0;
        for (size_t index = 0; index < stretches.size(); ++index)
            error += stretches[index].squared_error(others[index].mean()) /
                     std::max(stretches[index].count, 1.0);
        // A shorter memory must be better by more than chance.
        if (best.empty() || error < least_error * (1 - 1.0 / stretches.size())) {
            least_error = error;
            best = std::move(others);
        }
    }
    for (size_t index = 0; index < stretches.size(); ++index) {
        gains.emplace_back((best[index] + stretches[index]).mean());
        signal += std::norm(Complex(gains.back())) / stretches.size();
        noise += stretches[index].squared_error(best[index].mean()) / known.size();
    }
    // No radio is cleaner than this, and a noiseless simulation must not divide by zero.
    noise = std::max({noise, signal * 1e-5, 1e-36});
}

} // namespace gr::nr_ldpc::burst
