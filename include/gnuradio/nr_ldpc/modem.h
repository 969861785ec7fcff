#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

namespace gr::nr_ldpc
{

/// Qm of BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM or 1024QAM.
int bits_per_symbol(const std::string& modulation);

/// The constellations of TS 38.211 5.1, at unit power.
class Modulator
{
public:
    explicit Modulator(const std::string& modulation);

    /// Qm bits for each symbol, one in a byte. pi/2-BPSK counts symbols from `first_symbol`.
    /// Throws on a byte other than 0 or 1.
    void modulate(const uint8_t* bits, size_t symbols, std::complex<float>* output,
                  uint64_t first_symbol = 0) const;

private:
    struct Impl;
    std::shared_ptr<const Impl> impl_;
};

/// True LLRs of those constellations in complex Gaussian noise. Positive means bit 1.
class Demodulator
{
public:
    /// A smaller variance, such as zero, counts as this one, so that every LLR is finite.
    static constexpr float min_noise_variance = 1e-12F;

    /// @param method exact or max-log
    explicit Demodulator(const std::string& modulation, const std::string& method = "exact");

    /// Qm LLRs for each symbol. `noise_variance` is N0: the power of I and Q together.
    /// An I or Q that is NaN counts as 0, and one beyond 1e12 as 1e12.
    void demodulate(const std::complex<float>* input, size_t symbols, float noise_variance,
                    float* llr, uint64_t first_symbol = 0) const;

private:
    struct Impl;
    std::shared_ptr<const Impl> impl_;
};

} // namespace gr::nr_ldpc
