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

/// Qm of BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM or 1024QAM, which are those of TS 38.211 5.1.
/// Or of DVB-S2's 8PSK, 16APSK and 32APSK. The last two take a code rate, as in "16APSK-3/4".
NR_LDPC_CORE_API int bits_per_symbol(const std::string& modulation);

/// Any constellation: 2, 4, 8 ... 4096 points, used at their own scale. A point's index, most
/// significant bit first, gives its bits.
using Points = std::vector<std::complex<float>>;

/// Bits to symbols. The named constellations have unit power.
class NR_LDPC_CORE_API Modulator
{
public:
    explicit Modulator(const std::string& modulation);
    explicit Modulator(const Points& points);

    int qm() const;

    /// Qm bits for each symbol, one in a byte. pi/2-BPSK counts symbols from `first_symbol`.
    /// Throws on a byte other than 0 or 1.
    void modulate(const uint8_t* bits, size_t symbols, std::complex<float>* output,
                  uint64_t first_symbol = 0) const;

private:
    struct Impl;
    std::shared_ptr<const Impl> impl_;
};

/// True LLRs of those constellations in complex Gaussian noise. Positive means bit 1.
class NR_LDPC_CORE_API Demodulator
{
public:
    /// A smaller variance, such as zero, counts as this one, so that every LLR is finite.
    static constexpr float min_noise_variance = 1e-12F;

    /// @param method exact or max-log
    explicit Demodulator(const std::string& modulation, const std::string& method = "exact");
    explicit Demodulator(const Points& points, const std::string& method = "exact");

    int qm() const;

    /// Qm LLRs for each symbol. `noise_variance` is N0: the power of I and Q together.
    /// An I or Q that is NaN counts as 0, and one beyond 1e12 as 1e12.
    void demodulate(const std::complex<float>* input, size_t symbols, float noise_variance,
                    float* llr, uint64_t first_symbol = 0) const;

    /// The same with a variance for each symbol, as behind an equaliser. One that is infinite,
    /// negative or NaN makes its symbol an erasure.
    void demodulate_each(const std::complex<float>* input, size_t symbols,
                         const float* noise_variances, float* llr, uint64_t first_symbol = 0) const;

private:
    struct Impl;
    std::shared_ptr<const Impl> impl_;
};

} // namespace gr::nr_ldpc
