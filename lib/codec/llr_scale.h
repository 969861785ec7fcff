// llr_scale="auto": the scale of a frame's LLRs, without an estimate of the noise.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::nr_ldpc
{

/// The factor that brings the mean of 1 - H2(1 / (1 + e^|L|)) a little above `rate`. That is the
/// true scale near the waterfall, the only place where the scale matters. Zeros and NaN count as
/// bits that were not sent. The result is the same on every CPU.
float estimate_llr_scale(const float* llr, size_t count, double rate);
float estimate_llr_scale(const int8_t* llr, size_t count, double rate);

} // namespace gr::nr_ldpc
