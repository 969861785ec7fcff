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

template <typename In, typename Out>
HWY_FLATTEN void scale(const LlrRuns<In, Out>& runs, float limit)
{
    const size_t count = runs.count, first = runs.first, length = runs.length;
    const size_t position = runs.position;
    const In* const* const frames = runs.frames;
    Out* const* const rows = runs.rows;
    const float* const gains = runs.gains;
    [[maybe_unused]] const auto whole_limit = static_cast<int8_t>(std::min(limit, 127.0F));
    for (size_t frame = 0; frame < count; ++frame) {
        const In* const input = frames[frame] + first;
        Out* const output = rows[frame] + position;
        const float gain = gains[frame];
        if constexpr (std::is_same_v<In, int8_t> && std::is_same_v<Out, int8_t>) {
            const auto highest = hn::Set(bytes, whole_limit), lowest = hn::Neg(highest);
            const auto clip = [&](const In* in) HWY_ATTR {
                return hn::Min(hn::Max(hn::LoadU(bytes, in), lowest), highest);
            };
            if (gain == -1) {
                for_each_vector(input, length, output, [&](const In* in, Out* out) HWY_ATTR {
                    hn::StoreU(hn::Neg(clip(in)), bytes, out);
                });
                continue;
            }
            if (gain == 1) {
                for_each_vector(input, length, output, [&](const In* in, Out* out) HWY_ATTR {
                    hn::StoreU(clip(in), bytes, out);
                });
                continue;
            }
        }
        for_each_vector(input, length, output, [=](const In* in, Out* out) HWY_ATTR {
            Floats values[4];
            for (size_t part = 0; part < 4; ++part)
                values[part] =
                    bounded(hn::Mul(load(in + part * float_lanes), hn::Set(floats, gain)), limit);
            store(values, out);
        });
    }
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
    constexpr hn::ScalableTag<uint8_t> magnitudes;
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
    // 255 H2(1 / (1 + e^|L|)), for |L| in groups of four steps.
    alignas(16) static constexpr uint8_t entropy[16] = {252, 220, 168, 116, 74, 46, 27, 16,
                                                        9,   5,   3,   2,   1,  0,  0,  0};
    constexpr hn::ScalableTag<uint8_t> magnitudes;
    constexpr hn::ScalableTag<uint16_t> pairs;
    constexpr hn::ScalableTag<uint64_t> sums;
    const auto table = hn::LoadDup128(magnitudes, entropy);
    const auto mask_of = [&](int end) HWY_ATTR {
        return hn::VecFromMask(magnitudes, hn::FirstN(magnitudes, end % lanes));
    };
    const auto first_mask = mask_of(first_part), last_mask = mask_of(length);
    const size_t first_end = first_part / lanes * lanes, end = length / lanes * lanes;
    const auto whole_words = hn::FirstN(sums, length % lanes / 8);
    for (; count > 0; --count, ++rows, ++found) {
        const int8_t* const row = *rows + start;
        auto erased = hn::FirstN(sums, 0);
        const auto zero_words = [&](size_t lane) HWY_ATTR {
            return hn::Eq(hn::BitCast(sums, hn::LoadU(bytes, row + lane)), hn::Zero(sums));
        };
        const auto at = [&](size_t lane) HWY_ATTR {
            const auto size = hn::BitCast(magnitudes, hn::Abs(hn::LoadU(bytes, row + lane)));
            // The largest channel value is 63, and a known bit has 127: both end at the last entry.
            const auto group =
                hn::And(hn::BitCast(magnitudes, hn::ShiftRight<2>(hn::BitCast(pairs, size))),
                        hn::Set(magnitudes, 15));
            return hn::TableLookupBytes(table, group);
        };
        auto sum = hn::Zero(sums);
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
        const uint64_t both = hn::GetLane(hn::SumOfLanes(sums, sum));
        *found = {static_cast<int32_t>(both & UINT32_MAX), static_cast<int32_t>(both >> 32),
                  minds_erasures &&
                      !hn::AllFalse(sums, hn::Or(erased, hn::And(whole_words, zero_words(lane))))};
    }
}

constexpr LlrKernels llr_table = {
    {scale<float, int8_t>, scale<int8_t, int8_t>, scale<float, float>, scale<int8_t, float>},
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
