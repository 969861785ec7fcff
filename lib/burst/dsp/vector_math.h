// The receiver's loops over samples that VOLK does not have, on Highway.
#pragma once

#include "burst/dsp/sample.h"

namespace gr::nr_ldpc::burst
{

/// output[i] += the sum over k of taps[k] * input[i + k].
void add_filtered(const Sample* input, const std::vector<float>& taps, size_t count,
                  Sample* output);

/// output[i] = input[i] * exp(2 pi j (turns + frequency * i)). The two may be the same array.
/// VOLK's rotator is not used: its float phase drifts by degrees over a long burst.
void rotate(const Sample* input, size_t count, double frequency, double turns, Sample* output);

/// The sum of the samples' squared magnitudes.
float energy_of(const Sample* samples, size_t count);

/// `weights` has one for each I and each Q. VOLK's dot product is not used: that of VOLK 2.5
/// crashes on samples that are not aligned.
Sample weighted_sum(const Sample* samples, const std::vector<float>& weights);

/// Sums over a radio's samples. The counts are of I and Q apart.
struct Levels {
    std::complex<double> sum;
    double energy = 0, clipped = 0, invalid = 0;
    size_t samples = 0;
};

/// Copies samples, with silence in place of NaN and of values whose products would not fit a
/// float, and adds them to `levels`.
void sanitise(const Sample* input, size_t count, Sample* output, Levels& levels);

} // namespace gr::nr_ldpc::burst
