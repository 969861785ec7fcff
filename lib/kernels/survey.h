// Statistics of a sample of LLRs of unknown scale. They are the same on every CPU.
#pragma once

#include "kernels/aligned.h"

#include <cstdint>

namespace gr::nr_ldpc
{

/// The top bits of a float are its logarithm, in 16ths of an octave: its bin.
constexpr int bin_shift = 19, bins_per_octave = 16;
constexpr int bin_of_one = 127 * bins_per_octave, bin_of_infinity = 255 * bins_per_octave;

/// Runs of consecutive LLRs, spread evenly over a frame.
struct Sample {
    static constexpr int run = 16, most_runs = 64;

    /// NaN counts as zero.
    alignas(vector_bytes) float sizes[run * most_runs];
    alignas(vector_bytes) uint16_t bins[run * most_runs];
    /// `count` is padded with zeros to whole vectors.
    int count, taken, above_zero;
};

/// Of the scaled magnitudes, in 32nds and up to 32.
struct Moments {
    int sum, squares;
    /// How many are below a quarter of the mean, but not zero.
    int weak;
};

constexpr int samples_at_once = 4, bins_near = 32;

struct SurveyKernels {
    /// `length` must be at least one run.
    void (*of_floats)(const float* llr, size_t length, int runs, Sample&);
    void (*of_bytes)(const int8_t* llr, size_t length, int runs, Sample&);
    /// The sum of 1 - H2(1 / (1 + e^|L|)), in 255ths, at the scale of this bin.
    int (*information)(const Sample&, int scale_bin);
    /// For each of `samples_at_once`, the least bin whose information reaches `wanted`, among the
    /// `bins_near` from `bins[sample]` on. It leaves the last of those if none does.
    void (*search_near)(const Sample* samples, const int* wanted, int* bins);
    Moments (*moments)(const Sample&, float scale);
};

const SurveyKernels& survey_kernels();

} // namespace gr::nr_ldpc
