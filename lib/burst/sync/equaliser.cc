#include "burst/sync/equaliser.h"

#include "burst/dsp/numerics.h"
#include "burst/dsp/vector_math.h"

#include <Eigen/Cholesky>
#include <volk/volk.h>

namespace gr::nr_ldpc::burst
{
namespace
{

// With more, the taps' own noise is already under 0.05 dB.
constexpr size_t enough_training = 1500;

} // namespace

void Equaliser::train(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known,
                      const GainTrack& track)
{
    // A column for each tap, and a last one for the symbol that is wanted.
    const size_t stride = 1 + known.size() / (2 * enough_training), count = known.size() / stride;
    Eigen::MatrixXcf columns = Eigen::MatrixXcf::Zero(count, length + 1);
    for (size_t row = 0; row < count; ++row) {
        const auto& [index, value] = known[row * stride];
        for (int tap = 0; tap < length; ++tap)
            if (const size_t place = index - earlier + tap; place < symbols.size())
                columns(row, tap) = symbols[place];
        columns(row, length) = product(track.at(index), value);
    }
    Eigen::Matrix<std::complex<double>, length + 1, length + 1> sums;
    for (int row = 0; row <= length; ++row) {
        for (int column = 0; column <= row; ++column) {
            Sample sum;
            volk_32fc_x2_conjugate_dot_prod_32fc(&sum, columns.col(column).data(),
                                                 columns.col(row).data(), count);
            sums(row, column) = sum;
            sums(column, row) = std::conj(sum);
        }
    }

    taps_.reset();
    const auto factors = sums.topLeftCorner<length, length>().llt();
    if (factors.info() != Eigen::Success)
        return;
    const auto wanted = sums.col(length).head<length>().eval();
    const auto taps = factors.solve(wanted).eval();
    const double wanted_energy = sums(length, length).real();
    const double error = wanted_energy - wanted.dot(taps).real();
    const double error_without =
        wanted_energy - std::norm(wanted(earlier)) / sums(earlier, earlier).real();
    if (error < error_without * (1 - 2.0 * length / count)) {
        Taps& parts = taps_.emplace();
        for (const auto& tap : taps) {
            parts.real.push_back(tap.real());
            parts.imag.push_back(tap.imag());
        }
    }
}

std::vector<Sample> Equaliser::apply(std::vector<Sample> symbols) const
{
    if (!taps_)
        return symbols;
    std::vector<Sample> output(symbols.size());
    symbols.insert(symbols.begin(), earlier, Sample());
    symbols.resize(symbols.size() + later);
    add_filtered(symbols.data(), taps_->imag, output.size(), output.data());
    for (Sample& value : output)
        value = {-value.imag(), value.real()};
    add_filtered(symbols.data(), taps_->real, output.size(), output.data());
    return output;
}

} // namespace gr::nr_ldpc::burst
