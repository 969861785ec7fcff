#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::nr_ldpc
{

/// Looks up Qm of a named modulation.
/// @param modulation BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM or 1024QAM, from TS 38.211 5.1. Or
///     8PSK, 16APSK or 32APSK, from DVB-S2. The last two take a code rate, as in "16APSK-3/4".
/// @return The bits in a symbol.
/// @throws std::invalid_argument There is no such modulation.
NR_LDPC_CORE_API int bits_per_symbol(const std::string& modulation);

/// Any constellation: 2, 4, 8 and so on up to 4096 points, which keep their own scale. A point's
/// index gives its bits, most significant first.
using Points = std::vector<std::complex<float>>;

/// Maps bits to complex symbols.
///
/// @code
/// const uint8_t bits[] = {0, 1, 1, 0};
/// std::complex<float> symbols[2];
/// Modulator("QPSK").modulate(bits, 2, symbols);
/// @endcode
class NR_LDPC_CORE_API Modulator
{
public:
    /// Makes a modulator whose symbols have a mean power of 1.
    /// @param modulation A name that bits_per_symbol() knows.
    /// @throws std::invalid_argument There is no such modulation.
    explicit Modulator(const std::string& modulation);

    /// Makes a modulator for any constellation.
    /// @param points The constellation.
    /// @throws std::invalid_argument The number of points is not allowed, or a magnitude exceeds
    ///     1e6.
    explicit Modulator(const Points& points);

    /// Returns the bits in a symbol.
    int qm() const;

    /// Maps each run of qm() bits to a symbol.
    /// @param bits qm() bytes for each symbol, with one bit in each.
    /// @param symbols The number of symbols.
    /// @param[out] output Room for that many symbols.
    /// @param first_symbol The place of the first symbol in its stream. Only pi/2-BPSK needs it.
    /// @throws std::invalid_argument A byte is neither 0 nor 1.
    void modulate(const uint8_t* bits, size_t symbols, std::complex<float>* output,
                  uint64_t first_symbol = 0) const;

private:
    struct Impl;
    std::shared_ptr<const Impl> impl_;
};

/// Turns symbols in complex Gaussian noise into true LLRs, ln(P(bit 1) / P(bit 0)).
///
/// @code
/// const std::complex<float> symbol(0.7F, -0.7F);
/// float llr[2];
/// Demodulator("QPSK").demodulate(&symbol, 1, 0.5F, llr); // about -4 and 4
/// @endcode
class NR_LDPC_CORE_API Demodulator
{
public:
    /// A smaller variance, such as zero, counts as this one, so that every LLR is finite.
    static constexpr float min_noise_variance = 1e-12F;

    /// Makes a demodulator for symbols with a mean power of 1.
    /// @param modulation A name that bits_per_symbol() knows.
    /// @param method "exact", or the approximation "max-log", which is quicker from 16QAM on.
    /// @throws std::invalid_argument There is no such modulation or method.
    explicit Demodulator(const std::string& modulation, const std::string& method = "exact");

    /// Makes a demodulator for any constellation.
    /// @param points The constellation, at the scale of the input.
    /// @param method "exact", or the approximation "max-log".
    /// @throws std::invalid_argument The points are not allowed, or there is no such method.
    explicit Demodulator(const Points& points, const std::string& method = "exact");

    /// Returns the bits in a symbol.
    int qm() const;

    /// Computes LLRs, with one noise variance for all symbols.
    /// @param input The symbols. An I or Q that is NaN counts as 0, and one beyond 1e12 as 1e12.
    /// @param symbols The number of symbols.
    /// @param noise_variance N0, the noise power of I and Q together.
    /// @param[out] llr Room for qm() LLRs for each symbol.
    /// @param first_symbol The place of the first symbol in its stream. Only pi/2-BPSK needs it.
    /// @throws std::invalid_argument The variance is negative or NaN.
    void demodulate(const std::complex<float>* input, size_t symbols, float noise_variance,
                    float* llr, uint64_t first_symbol = 0) const;

    /// Computes LLRs, with a noise variance for each symbol, as behind an equaliser.
    /// @param input The symbols.
    /// @param symbols The number of symbols.
    /// @param noise_variances N0 for each symbol. One that is infinite, negative or NaN erases its
    ///     symbol.
    /// @param[out] llr Room for qm() LLRs for each symbol.
    /// @param first_symbol The place of the first symbol in its stream. Only pi/2-BPSK needs it.
    void demodulate_each(const std::complex<float>* input, size_t symbols,
                         const float* noise_variances, float* llr, uint64_t first_symbol = 0) const;

private:
    struct Impl;
    std::shared_ptr<const Impl> impl_;
};

} // namespace gr::nr_ldpc
