// Vector operations on LLRs as they enter and leave a decoder. None overruns its arrays.
#pragma once

#include <cstddef>
#include <cstdint>
#include <tuple>

namespace gr::nr_ldpc
{

/// Sums of LLRs stay within this, so that opposite infinities cancel.
constexpr float sum_limit = 0x1p120F;

struct LlrKernels {
    /// gain * input, within +-limit, with 0 for NaN. Integers are rounded, half to even.
    template <typename In, typename Out>
    using Scale = void (*)(const In* input, size_t count, float gain, float limit, Out* output);

    template <typename In, typename Out>
    void scale(const In* input, size_t count, float gain, float limit, Out* output) const
    {
        std::get<Scale<In, Out>>(scalers)(input, count, gain, limit, output);
    }

    std::tuple<Scale<float, int8_t>, Scale<int8_t, int8_t>, Scale<float, float>,
               Scale<int8_t, float>>
        scalers;

    /// Adds weight * input to the sums. NaN adds nothing, and sums stay finite.
    void (*accumulate)(const float* input, size_t count, float weight, float* sums);

    /// 1 for each negative posterior, else 0. False if a posterior is 0.
    bool (*decide)(const int8_t* posteriors, size_t count, uint8_t* bits);
};

const LlrKernels& llr_kernels();

} // namespace gr::nr_ldpc
