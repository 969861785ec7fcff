#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include <cstddef>
#include <cstdint>

namespace gr::nr_ldpc
{

/// Seeded Gaussian noise, whose tails reach 7.4 sigma. A seed has 2^64 streams. Each value depends
/// on the seed, its stream and its position alone: not on the CPU, nor on how calls divide a
/// stream.
class NR_LDPC_CORE_API GaussianNoise
{
public:
    explicit GaussianNoise(uint64_t seed);

    /// output = input + sigma * noise, from position `first` of a stream. May work in place.
    void add(const float* input, size_t count, float sigma, uint64_t stream, uint64_t first,
             float* output) const;

private:
    uint64_t seed_;
    void (*add_)(uint64_t seed, const float* input, size_t count, float sigma, uint64_t stream,
                 uint64_t first, float* output);
};

} // namespace gr::nr_ldpc
