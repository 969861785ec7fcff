#include "burst/equaliser.h"

#include "burst/numerics.h"

namespace gr::nr_ldpc::burst
{
namespace
{

using Complex = std::complex<double>;

// With more, the taps' own noise is already under 0.05 dB.
constexpr size_t enough_training = 1500;
constexpr int solver_sweeps = 12;

// Compilers do not vectorise a sum of floats by themselves, since that reorders it.
constexpr size_t lanes = 4;
using Vector = float __attribute__((vector_size(lanes * sizeof(float))));

/// Complex numbers with their parts apart, padded with zeros to whole vectors.
struct Column {
    explicit Column(size_t count) : real((count + lanes - 1) / lanes), imag(real) {}

    void set(size_t row, Sample value)
    {
        real[row / lanes][row % lanes] = value.real();
        imag[row / lanes][row % lanes] = value.imag();
    }

    std::vector<Vector> real, imag;
};

/// With `left` conjugated.
Complex inner_product(const Column& left, const Column& right)
{
    Vector real{}, imag{};
    for (size_t i = 0; i < left.real.size(); ++i) {
        real += left.real[i] * right.real[i] + left.imag[i] * right.imag[i];
        imag += left.real[i] * right.imag[i] - left.imag[i] * right.real[i];
    }
    return {real[0] + real[1] + real[2] + real[3], imag[0] + imag[1] + imag[2] + imag[3]};
}

} // namespace

void Equaliser::train(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known,
                      const GainTrack& track)
{
    // A column for each tap, and a last one for the symbol that is wanted.
    const size_t stride = 1 + known.size() / (2 * enough_training), count = known.size() / stride;
    std::vector<Column> columns(length + 1, Column(count));
    for (size_t row = 0; row < count; ++row) {
        const auto& [index, value] = known[row * stride];
        for (int tap = 0; tap < length; ++tap)
            if (const size_t place = index - earlier + tap; place < symbols.size())
                columns[tap].set(row, symbols[place]);
        columns[length].set(row, product(track.at(index), value));
    }
    std::array<std::array<Complex, length + 1>, length + 1> sums;
    for (int row = 0; row <= length; ++row) {
        for (int column = 0; column <= row; ++column) {
            sums[row][column] = inner_product(columns[row], columns[column]);
            sums[column][row] = std::conj(sums[row][column]);
        }
    }

    // Gauss-Seidel on the normal equations converges at once, as the symbols are nearly white.
    taps_.reset();
    std::array<Complex, length> taps{};
    for (int sweep = 0; sweep < solver_sweeps; ++sweep) {
        for (int row = 0; row < length; ++row) {
            if (sums[row][row].real() <= 0)
                return;
            Complex residual = sums[row][length];
            for (int column = 0; column < length; ++column)
                residual -= product(sums[row][column], taps[column]);
            taps[row] += residual / sums[row][row].real();
        }
    }

    const double wanted_energy = sums[length][length].real();
    double error = wanted_energy;
    for (int row = 0; row < length; ++row)
        error -= (sums[length][row] * taps[row]).real();
    const double error_without =
        wanted_energy - std::norm(sums[earlier][length]) / sums[earlier][earlier].real();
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
