// Follows a complex gain that is measured in noise, with as long a memory as the measurements bear.
#pragma once

#include <complex>
#include <vector>

namespace gr::nr_ldpc::burst
{

using Complex = std::complex<double>;

/// Sums over the measurements in a stretch of time.
struct Sums {
    Complex gain;
    double power = 0, count = 0;

    Sums operator+(const Sums& other) const
    {
        return {gain + other.gain, power + other.power, count + other.count};
    }
    Sums operator*(double weight) const { return {gain * weight, power * weight, count * weight}; }

    Complex mean() const { return count > 0 ? gain * (1 / count) : 0; }
    double squared_error(Complex guess) const
    {
        return power - 2 * (gain.real() * guess.real() + gain.imag() * guess.imag()) +
               count * std::norm(guess);
    }
};

/// For each stretch, a sum of the others that weighs the nearer ones more, in the way that predicts
/// the stretches best. The gain may or may not jump before each stretch in `breaks`.
/// `memory` gets the weight of a stretch against its nearer neighbour's.
std::vector<Sums> best_surroundings(const std::vector<Sums>& stretches,
                                    const std::vector<int>& breaks = {}, double* memory = nullptr);

/// The frequency of the gain, in cycles a stretch, if it turns under 1.5 times over all of them.
double slow_frequency(const std::vector<Sums>& stretches);

} // namespace gr::nr_ldpc::burst
