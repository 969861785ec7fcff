#include "burst/equaliser.h"

#include <algorithm>

namespace gr::nr_ldpc::burst
{
namespace
{

using Complex = std::complex<double>;

// With more, the taps' own noise is already under 0.05 dB.
constexpr size_t enough_training = 1500;
constexpr int solver_sweeps = 40;

/// Without the tests for infinity that keep std::complex's own product from being vectorised.
template <typename T>
std::complex<T> product(std::complex<T> left, std::complex<T> right)
{
    return {left.real() * right.real() - left.imag() * right.imag(),
            left.real() * right.imag() + left.imag() * right.real()};
}

} // namespace

Equaliser::Taps Equaliser::around(const std::vector<Sample>& symbols, int index)
{
    Taps window{};
    const int first = std::max(0, index - earlier);
    const int end = std::min<int>(symbols.size(), index + later + 1);
    std::copy(symbols.begin() + first, symbols.begin() + end, &window[first - index + earlier]);
    return window;
}

void Equaliser::train(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known,
                      const GainTrack& track)
{
    // The normal equations: covariance * taps = cross.
    std::array<std::array<Complex, length>, length> covariance{};
    std::array<Complex, length> cross{}, taps{};
    double wanted_energy = 0, count = 0;
    for (size_t next = 0; next < known.size(); next += 1 + known.size() / (2 * enough_training)) {
        const auto& [index, value] = known[next];
        const Taps window = around(symbols, index);
        const Complex wanted = track.at(index) * value;
        for (int row = 0; row < length; ++row) {
            const Complex conjugate = std::conj(window[row]);
            cross[row] += product(conjugate, wanted);
            for (int column = 0; column <= row; ++column)
                covariance[row][column] += product(conjugate, Complex(window[column]));
        }
        wanted_energy += std::norm(wanted);
        ++count;
    }
    taps_.reset();
    for (int row = 0; row < length; ++row) {
        if (covariance[row][row].real() <= 0)
            return;
        for (int column = 0; column < row; ++column)
            covariance[column][row] = std::conj(covariance[row][column]);
    }

    // Gauss-Seidel, which converges at once because the symbols are nearly white.
    for (int sweep = 0; sweep < solver_sweeps; ++sweep) {
        for (int row = 0; row < length; ++row) {
            Complex residual = cross[row];
            for (int column = 0; column < length; ++column)
                residual -= product(covariance[row][column], taps[column]);
            taps[row] += residual / covariance[row][row].real();
        }
    }

    double error = wanted_energy;
    for (int row = 0; row < length; ++row)
        error -= (std::conj(cross[row]) * taps[row]).real();
    const double error_without =
        wanted_energy - std::norm(cross[earlier]) / covariance[earlier][earlier].real();
    if (error < error_without * (1 - 2.0 * length / count))
        std::copy(taps.begin(), taps.end(), taps_.emplace().begin());
}

std::vector<Sample> Equaliser::apply(const std::vector<Sample>& symbols) const
{
    if (!taps_)
        return symbols;
    const int count = static_cast<int>(symbols.size());
    std::vector<Sample> output(count);
    for (int shift = -earlier; shift <= later; ++shift) {
        const Sample tap = (*taps_)[shift + earlier];
        for (int index = std::max(0, -shift); index < count - std::max(0, shift); ++index)
            output[index] += product(tap, symbols[index + shift]);
    }
    return output;
}

} // namespace gr::nr_ldpc::burst
