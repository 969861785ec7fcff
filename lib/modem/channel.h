#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/modem.h>

#include <optional>

namespace gr::nr_ldpc
{

/// Modulator, Gaussian noise and demodulator in one step, for simulations.
class NR_LDPC_CORE_API AwgnChannel
{
public:
    /// `noise_variance` is N0, at unit symbol power. With a `coherence`, in symbols, Rayleigh
    /// fading comes before the noise.
    AwgnChannel(const std::string& modulation, const std::string& method, double noise_variance,
                uint64_t seed, std::optional<int> coherence = {});

    /// The LLRs of one frame of `count` bits, each 0 or 1. Its noise depends on its `number`.
    void transmit(const uint8_t* bits, size_t count, uint64_t number, float* llr) const;

private:
    struct Impl;
    std::shared_ptr<const Impl> impl_;
};

} // namespace gr::nr_ldpc
