#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include "modem/noise.h"

#include <complex>

namespace gr::nr_ldpc
{

/// Rayleigh fading of mean power 1 and Gaussian noise, as a receiver that knows the channel sees
/// them after its equaliser: h x + noise becomes x + noise / h, with the variance N0 / |h|^2.
class NR_LDPC_CORE_API RayleighFading
{
public:
    /// @param coherence how many symbols share one h; all others are independent
    RayleighFading(uint64_t seed, int coherence);

    /// Each result depends on the seed, its stream and its position alone. May work in place.
    void apply(const std::complex<float>* input, size_t symbols, double noise_variance,
               uint64_t stream, uint64_t first_symbol, std::complex<float>* output,
               float* variances) const;

private:
    GaussianNoise noise_, gains_;
    uint64_t coherence_;
};

} // namespace gr::nr_ldpc
