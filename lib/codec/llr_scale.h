// llr_scale="auto": the scale of a frame's LLRs, without an estimate of the noise.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

namespace gr::nr_ldpc
{

constexpr int full_clarity = 256, unknown_clarity = -1;

struct LlrScale {
    float factor = 1;
    /// Scaled LLRs claim the same doubt at every SNR. This much of it, in 256ths, is real, to judge
    /// by how little their magnitudes vary. Fading and dense constellations leave it unknown.
    int clarity = full_clarity;
};

/// The factor that brings the mean of 1 - H2(1 / (1 + e^|L|)) a little above `rate`. That is the
/// true scale near the waterfall, the only place where the scale matters. Zeros and NaN count as
/// bits that were not sent. The result is the same on every CPU.
float estimate_llr_scale(const float* llr, size_t count, double rate);

/// The same, with the clarity.
LlrScale survey_llrs(const float* llr, size_t count, double rate);
LlrScale survey_llrs(const int8_t* llr, size_t count, double rate);

/// After a step in level, the strong LLRs alone can set the scale, and the weak ones vanish. If the
/// magnitudes fall into two such groups, this is a larger factor that suits the weak group. Only
/// decoding can tell which is right, since a group that faded away looks the same.
std::optional<float> scale_for_weak_group(const float* llr, size_t count, double rate);
std::optional<float> scale_for_weak_group(const int8_t* llr, size_t count, double rate);

} // namespace gr::nr_ldpc
