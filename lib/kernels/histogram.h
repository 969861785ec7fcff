#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::nr_ldpc
{

/// The top bits of a float are its logarithm, in 16ths of an octave: its bin.
constexpr int bin_shift = 19, bins_per_octave = 16;
constexpr int bin_of_one = 127 * bins_per_octave, bin_of_infinity = 255 * bins_per_octave;

/// How many magnitudes fell into each bin. Zeros and NaN are left out.
struct Histogram {
    static constexpr int most_samples = 1 << 14, padding = 32;

    /// Valid from `first` to `last`, and zero for `padding` bins after that.
    int16_t counts[bin_of_infinity + 2 * padding];
    int first, last, samples, total;
};

struct HistogramKernels {
    /// Of every `stride`th value. That must leave at most Histogram::most_samples.
    void (*of_floats)(const float* values, size_t count, size_t stride, Histogram&);
    void (*of_bytes)(const int8_t* values, size_t count, size_t stride, Histogram&);
    /// The sum of weights[bin] over the samples. It overruns `weights` by the padding.
    int (*weigh)(const Histogram&, const int16_t* weights);
};

const HistogramKernels& histogram_kernels();

} // namespace gr::nr_ldpc
