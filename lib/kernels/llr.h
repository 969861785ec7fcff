// Vector operations on LLRs as they enter and leave a decoder.
#pragma once

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <utility>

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

    /// 1 for each negative posterior, else 0: one in a byte, and packed. False if a posterior is 0.
    /// It overruns `posteriors` and `packed`.
    bool (*decide)(const int8_t* posteriors, size_t count, uint8_t* bits, uint8_t* packed);

    /// The information that 8-bit channel values lack, in 255ths of a bit: that of the `first`,
    /// and that of all `count`. It overruns them.
    std::pair<int, int> (*doubt)(const int8_t* values, int first, int count);
};

/// For arrays of at least `count` items, or else slowly.
const LlrKernels& llr_kernels(size_t count = SIZE_MAX);

} // namespace gr::nr_ldpc
