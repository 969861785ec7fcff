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

/// The same run of LLRs in each of several frames, and the rows that they go to.
template <typename In, typename Out>
struct LlrRuns {
    const In* const* frames;
    const float* gains;
    size_t count, first, length;
    Out* const* rows;
    size_t position;
};

/// The information that 8-bit channel values lack, in 255ths of a bit.
struct Equivocation {
    int32_t all, first_part;
    /// Whether one of the 64-bit words of the values is all zeros.
    bool has_erased_run;
};

/// At least a vector of a frame's LLRs, and where they go.
struct LlrSpan {
    size_t first, length, position;
};

/// Frames that are scaled and graded in one pass. The spans of the first part come first.
template <typename In>
struct GradedFrames {
    const In* const* frames;
    const float* gains;
    size_t count;
    const LlrSpan *spans, *first_part_end, *spans_end;
    int8_t* const* rows;
    /// Here `has_erased_run` says only that there may be one.
    Equivocation* found;
};

struct LlrKernels {
    /// The bytes in a vector.
    size_t lanes;

    /// gain * input, within +-limit, with 0 for NaN. Integers are rounded, half to even.
    template <typename In, typename Out>
    using Scale = void (*)(const LlrRuns<In, Out>& runs, float limit);

    template <typename In, typename Out>
    void scale(const LlrRuns<In, Out>& runs, float limit) const
    {
        std::get<Scale<In, Out>>(scalers)(runs, limit);
    }
    template <typename In, typename Out>
    void scale(const In* input, size_t count, float gain, float limit, Out* output) const
    {
        scale(LlrRuns<In, Out>{&input, &gain, 1, 0, count, &output, 0}, limit);
    }

    std::tuple<Scale<float, int8_t>, Scale<int8_t, int8_t>, Scale<float, float>,
               Scale<int8_t, float>>
        scalers;

    template <typename In>
    using ScaleAndGrade = void (*)(const GradedFrames<In>& frames, float limit);
    std::tuple<ScaleAndGrade<float>, ScaleAndGrade<int8_t>> graders;

    /// Adds weight * input to the sums. NaN adds nothing, and sums stay finite.
    void (*accumulate)(const float* input, size_t count, float weight, float* sums);

    /// Negates the LLRs where `flips` has a 1.
    void (*descramble)(const float* input, const uint8_t* flips, size_t count, float* output);

    /// 1 for each negative posterior, else 0: one in a byte. False if a posterior is 0.
    bool (*decide)(const int8_t* posteriors, size_t count, uint8_t* bits);

    /// For `length` values from `start` on in each row. It overruns them. Only the second looks
    /// for erased runs.
    void (*equivocations[2])(const int8_t* const* rows, size_t count, int start, int first_part,
                             int length, Equivocation* found);
};

/// For arrays of at least `count` items, or else slowly.
const LlrKernels& llr_kernels(size_t count = SIZE_MAX);

} // namespace gr::nr_ldpc
