#include "kernels/llr.h"
#include "kernels/target.h"

#include <algorithm>
#include <cmath>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/llr.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

#include "kernels/load_llrs-inl.h"

constexpr hn::ScalableTag<int8_t> bytes;
constexpr hn::ScalableTag<uint8_t> magnitudes;
constexpr hn::ScalableTag<uint64_t> words;
constexpr size_t float_lanes = hn::MaxLanes(floats);
constexpr size_t lanes = hn::MaxLanes(bytes);

HWY_INLINE Floats bounded(Floats value, float limit)
{
    const Floats number = hn::IfThenElseZero(hn::Eq(value, value), value);
    return hn::Min(hn::Max(number, hn::Set(floats, -limit)), hn::Set(floats, limit));
}

HWY_INLINE void store(const Floats (&values)[4], float* output)
{
    for (size_t part = 0; part < 4; ++part)
        hn::StoreU(values[part], floats, output + part * float_lanes);
}

HWY_INLINE void store(const Floats (&values)[4], int8_t* output)
{
#if HWY_TARGET == HWY_AVX2
    // Highway 1.0 narrows one vector at a time, which takes three times the instructions.
    __m256i parts[4];
    for (int part = 0; part < 4; ++part)
        parts[part] = _mm256_cvtps_epi32(values[part].raw);
    const __m256i narrow = _mm256_packs_epi16(_mm256_packs_epi32(parts[0], parts[1]),
                                              _mm256_packs_epi32(parts[2], parts[3]));
    const __m256i order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
    hn::StoreU(hn::Vec256<int8_t>{_mm256_permutevar8x32_epi32(narrow, order)}, bytes, output);
#elif HWY_TARGET == HWY_AVX3
    __m512i parts[4];
    for (int part = 0; part < 4; ++part)
        parts[part] = _mm512_maskz_cvtps_epi32(0xFFFF, values[part].raw);
    const __m512i narrow = _mm512_packs_epi16(_mm512_packs_epi32(parts[0], parts[1]),
                                              _mm512_packs_epi32(parts[2], parts[3]));
    const __m512i order = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    hn::StoreU(hn::Vec512<int8_t>{_mm512_maskz_permutexvar_epi32(0xFFFF, order, narrow)}, bytes,
               output);
#else
    // Adding 1.5 * 2^23 rounds half to even on every target, and leaves the result in the low bits.
    const Floats rounder = hn::Set(floats, 0x1.8p23F);
    for (size_t part = 0; part < 4; ++part) {
        const auto rounded = hn::Sub(hn::BitCast(integers, hn::Add(values[part], rounder)),
                                     hn::BitCast(integers, rounder));
        hn::StoreU(hn::DemoteTo(few_bytes, rounded), few_bytes, output + part * float_lanes);
    }
#endif
}

/// Calls step(input, output) on whole vectors of bytes. The last overlaps the one before it.
template <typename In, typename Out, typename Step>
HWY_INLINE void for_each_vector(const In* input, size_t count, Out* output, Step step)
{
    if (count < lanes) {
        In padded_input[lanes];
        Out padded_output[lanes];
        std::fill(std::copy_n(input, count, padded_input), padded_input + lanes, In{1});
        step(padded_input, padded_output);
        std::copy_n(padded_output, count, output);
        return;
    }
    for (size_t i = 0; i < count - lanes; i += lanes)
        step(input + i, output + i);
    step(input + count - lanes, output + count - lanes);
}

/// Calls walk(step), where step(input, output) scales one vector of bytes.
template <typename In, typename Out, typename Walk>
HWY_INLINE void with_scaling(float gain, float limit, Walk walk)
{
    if constexpr (std::is_same_v<In, int8_t> && std::is_same_v<Out, int8_t>) {
        const auto highest = hn::Set(bytes, static_cast<int8_t>(limit)), lowest = hn::Neg(highest);
        const auto clip = [&](const In* in) HWY_ATTR {
            return hn::Min(hn::Max(hn::LoadU(bytes, in), lowest), highest);
        };
        if (gain == -1)
            return walk([&](const In* in, Out* out)
                            HWY_ATTR { hn::StoreU(hn::Neg(clip(in)), bytes, out); });
        if (gain == 1)
            return walk([&](const In* in, Out* out) HWY_ATTR { hn::StoreU(clip(in), bytes, out); });
    }
    walk([=](const In* in, Out* out) HWY_ATTR {
        Floats values[4];
        for (size_t part = 0; part < 4; ++part)
            values[part] =
                bounded(hn::Mul(load(in + part * float_lanes), hn::Set(floats, gain)), limit);
        store(values, out);
    });
}

template <typename In, typename Out>
HWY_FLATTEN void scale(const LlrRuns<In, Out>& given, float limit)
{
    const LlrRuns<In, Out> runs = given; // which no store can then change
    for (size_t frame = 0; frame < runs.count; ++frame)
        with_scaling<In, Out>(runs.gains[frame], limit, [&](auto step) HWY_ATTR {
            for_each_vector(runs.frames[frame] + runs.first, runs.length,
                            runs.rows[frame] + runs.position, step);
        });
}

/// 255 H2(1 / (1 + e^|L|)) for each channel value.
HWY_INLINE hn::Vec<decltype(magnitudes)> entropies(hn::Vec<decltype(bytes)> values)
{
    // For |L| in groups of four steps.
    alignas(16) static constexpr uint8_t entropy[16] = {252, 220, 168, 116, 74, 46, 27, 16,
                                                        9,   5,   3,   2,   1,  0,  0,  0};
    constexpr hn::ScalableTag<uint16_t> pairs;
    // The largest channel value is 63, and a known bit has 127: both end at the last entry.
    const auto quarters = hn::ShiftRight<2>(hn::BitCast(pairs, hn::Abs(values)));
    const auto group = hn::And(hn::BitCast(magnitudes, quarters), hn::Set(magnitudes, 15));
    return hn::TableLookupBytes(hn::LoadDup128(magnitudes, entropy), group);
}

/// The sum over all values is in the low halves of the lanes, and that of the first part above it.
HWY_INLINE Equivocation equivocation_of(hn::Vec<decltype(words)> sum, bool has_erased_run)
{
    const uint64_t both = hn::GetLane(hn::SumOfLanes(words, sum));
    return {static_cast<int32_t>(both & UINT32_MAX), static_cast<int32_t>(both >> 32),
            has_erased_run};
}

template <typename In>
HWY_FLATTEN void scale_and_grade(const GradedFrames<In>& given, float limit)
{
    // Eight zeros in a row hold an aligned group of four, wherever they start.
    constexpr hn::ScalableTag<uint32_t> fours;
    const GradedFrames<In> all = given;
    for (size_t frame = 0; frame < all.count; ++frame)
        with_scaling<In, int8_t>(all.gains[frame], limit, [&](auto step) HWY_ATTR {
            const In* const llr = all.frames[frame];
            int8_t* const row = all.rows[frame];
            auto sum = hn::Zero(words), first_part = sum;
            auto least_four = hn::Set(fours, 1);
            for (const LlrSpan* span = all.spans; span != all.spans_end;) {
                const LlrSpan here = *span++;
                const auto graded = [&](size_t lane) HWY_ATTR {
                    step(llr + here.first + lane, row + here.position + lane);
                    const auto values = hn::LoadU(bytes, row + here.position + lane);
                    least_four = hn::Min(least_four, hn::BitCast(fours, values));
                    return entropies(values);
                };
                const size_t last = here.length - lanes;
                size_t lane = 0;
                for (; lane < last; lane += lanes)
                    sum = hn::Add(sum, hn::SumsOf8(graded(lane)));
                const auto is_counted = hn::FirstN(magnitudes, lane - last);
                sum = hn::Add(sum, hn::SumsOf8(hn::IfThenZeroElse(is_counted, graded(last))));
                if (span == all.first_part_end)
                    first_part = hn::ShiftLeft<32>(sum);
            }
            all.found[frame] =
                equivocation_of(hn::Add(sum, first_part),
                                !hn::AllFalse(fours, hn::Eq(least_four, hn::Zero(fours))));
        });
}

void accumulate(const float* input, size_t count, float weight, float* sums)
{
    const auto step = [=](const float* in, float* sum) HWY_ATTR {
        const Floats term = bounded(hn::Mul(load(in), hn::Set(floats, weight)), sum_limit);
        hn::StoreU(bounded(hn::Add(load(sum), term), sum_limit), floats, sum);
    };
    size_t i = 0;
    for (; i + float_lanes <= count; i += float_lanes)
        step(input + i, sums + i);
    float last_input[float_lanes] = {}, last_sums[float_lanes] = {};
    std::copy(input + i, input + count, last_input);
    std::copy(sums + i, sums + count, last_sums);
    step(last_input, last_sums);
    std::copy_n(last_sums, count - i, sums + i);
}

void descramble(const float* input, const uint8_t* flips, size_t count, float* output)
{
    constexpr hn::Rebind<uint8_t, decltype(floats)> few_flips;
    size_t i = 0;
    for (; i + float_lanes <= count; i += float_lanes) {
        const auto sign =
            hn::ShiftLeft<31>(hn::PromoteTo(integers, hn::LoadU(few_flips, flips + i)));
        hn::StoreU(hn::Xor(load(input + i), hn::BitCast(floats, sign)), floats, output + i);
    }
    for (; i < count; ++i)
        output[i] = flips[i] != 0 ? -input[i] : input[i];
}

bool decide(const int8_t* posteriors, size_t count, uint8_t* bits)
{
    auto weakest = hn::Set(magnitudes, 1);
    for_each_vector(posteriors, count, bits, [&](const int8_t* in, uint8_t* out) HWY_ATTR {
        const auto value = hn::BitCast(magnitudes, hn::LoadU(bytes, in));
        weakest = hn::Min(weakest, value);
        hn::StoreU(hn::ShiftRight<7>(value), magnitudes, out);
    });
    return hn::AllFalse(magnitudes, hn::Eq(weakest, hn::Zero(magnitudes)));
}

template <bool minds_erasures>
HWY_FLATTEN void equivocations(const int8_t* const* rows, size_t count, int start, int first_part,
                               int length, Equivocation* found)
{
    const auto mask_of = [&](int end) HWY_ATTR {
        return hn::VecFromMask(magnitudes, hn::FirstN(magnitudes, end % lanes));
    };
    const auto first_mask = mask_of(first_part), last_mask = mask_of(length);
    const size_t first_end = first_part / lanes * lanes, end = length / lanes * lanes;
    const auto whole_words = hn::FirstN(words, length % lanes / 8);
    for (; count > 0; --count, ++rows, ++found) {
        const int8_t* const row = *rows + start;
        auto erased = hn::FirstN(words, 0);
        const auto zero_words = [&](size_t lane) HWY_ATTR {
            return hn::Eq(hn::BitCast(words, hn::LoadU(bytes, row + lane)), hn::Zero(words));
        };
        const auto at = [&](size_t lane)
                            HWY_ATTR { return entropies(hn::LoadU(bytes, row + lane)); };
        auto sum = hn::Zero(words);
        size_t lane = 0;
        const auto add_up_to = [&](size_t last) HWY_ATTR {
            for (; lane < last; lane += lanes) {
                sum = hn::Add(sum, hn::SumsOf8(at(lane)));
                if constexpr (minds_erasures)
                    erased = hn::Or(erased, zero_words(lane));
            }
        };
        add_up_to(first_end);
        const auto part =
            hn::ShiftLeft<32>(hn::Add(sum, hn::SumsOf8(hn::And(first_mask, at(lane)))));
        add_up_to(end);
        sum = hn::Add(hn::Add(sum, part), hn::SumsOf8(hn::And(last_mask, at(lane))));
        *found = equivocation_of(
            sum, minds_erasures &&
                     !hn::AllFalse(words, hn::Or(erased, hn::And(whole_words, zero_words(lane)))));
    }
}

constexpr LlrKernels llr_table = {
    lanes,
    {scale<float, int8_t>, scale<int8_t, int8_t>, scale<float, float>, scale<int8_t, float>},
    {scale_and_grade<float>, scale_and_grade<int8_t>},
    accumulate,
    descramble,
    decide,
    {equivocations<false>, equivocations<true>}};

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{
const LlrKernels& llr_kernels(size_t count)
{
    return *NR_LDPC_FOR_TARGET(active_target_within(count), llr_table);
}
} // namespace gr::nr_ldpc
#endif
