#include "kernels/survey.h"
#include "kernels/target.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/survey.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

#include "kernels/load_llrs-inl.h"

constexpr hn::ScalableTag<uint16_t> words;
constexpr int float_lanes = hn::MaxLanes(floats);

HWY_INLINE int total(hn::Vec<decltype(integers)> sums)
{
    return hn::GetLane(hn::SumOfLanes(integers, sums));
}

template <typename In>
void take_sample(const In* llr, size_t length, int runs, Sample& sample)
{
    const size_t stride = runs > 1 ? (length - Sample::run) / (runs - 1) : 0;
    sample.taken = runs * Sample::run;
    sample.count = static_cast<int>(round_up(sample.taken, 2 * Sample::run));
    auto above_zero = hn::Zero(integers);
    const auto take = [&](const In* from, float* sizes) HWY_ATTR {
        const auto value = from ? load(from) : hn::Zero(floats);
        const auto size = hn::IfThenElseZero(hn::Eq(value, value), hn::Abs(value));
        hn::Store(size, floats, sizes);
        const auto bin = hn::ShiftRight<bin_shift>(hn::BitCast(integers, size));
        above_zero = hn::Add(above_zero, hn::Min(bin, hn::Set(integers, 1)));
        return bin;
    };
    // The order of the bins does not matter, so those of two runs simply share their vectors.
    for (int run = 0; run < runs; run += 2) {
        const In* const one = llr + run * stride;
        for (int lane = 0; lane < Sample::run; lane += float_lanes) {
            const int place = run * Sample::run + 2 * lane;
            const auto low = take(one + lane, sample.sizes + place);
            const auto high = take(run + 1 < runs ? one + stride + lane : nullptr,
                                   sample.sizes + place + float_lanes);
            hn::Store(hn::BitCast(words, hn::Or(low, hn::ShiftLeft<16>(high))), words,
                      sample.bins + place);
        }
    }
    sample.above_zero = total(above_zero);
}

HWY_INLINE int information_in(const Sample& sample, int scale_bin)
{
    // Each entry is for six bins, from this far below an LLR of 1.
    constexpr int bins_below_one = 45;
    alignas(16) static constexpr uint8_t information[16] = {0,  2,   4,   6,   11,  18,  29,  46,
                                                            71, 104, 145, 186, 220, 241, 251, 255};
    constexpr hn::ScalableTag<uint8_t> bytes;
    const auto start = hn::Set(words, 2 * bin_of_one - bins_below_one - scale_bin);
    auto sums = hn::Zero(words);
    for (int first = 0; first < sample.count; first += 2 * float_lanes) {
        const auto bins = hn::SaturatedSub(hn::Load(words, sample.bins + first), start);
        const auto index = hn::Min(hn::MulHigh(bins, hn::Set(words, 10923)), hn::Set(words, 15));
        sums = hn::Add(sums,
                       hn::BitCast(words, hn::TableLookupBytes(hn::LoadDup128(bytes, information),
                                                               hn::BitCast(bytes, index))));
    }
    const auto pairs = hn::BitCast(integers, sums);
    return total(hn::Add(hn::And(pairs, hn::Set(integers, 0xFFFF)), hn::ShiftRight<16>(pairs)));
}

/// It has no branch on the noise, so the processor overlaps the samples' searches.
void search_near(const Sample* samples, const int* wanted, int* bins)
{
    for (int step = bins_near / 2; step > 0; step /= 2) {
        HWY_UNROLL(4)
        for (int index = 0; index < samples_at_once; ++index) {
            const int lacking =
                information_in(samples[index], bins[index] + step - 1) - wanted[index];
            bins[index] += step & lacking >> 31;
        }
    }
}

int information_at(const Sample& sample, int scale_bin)
{
    return information_in(sample, scale_bin);
}

Moments moments_of(const Sample& sample, float scale)
{
    alignas(vector_bytes) int32_t sizes[Sample::run * Sample::most_runs];
    auto sum = hn::Zero(integers), squares = sum, weak = sum;
    for (int first = 0; first < sample.count; first += float_lanes) {
        const auto scaled = hn::Mul(hn::Load(floats, sample.sizes + first), hn::Set(floats, scale));
        const auto size = hn::ConvertTo(
            integers, hn::Mul(hn::Min(scaled, hn::Set(floats, 32)), hn::Set(floats, 32)));
        hn::Store(size, integers, sizes + first);
        sum = hn::Add(sum, size);
        squares = hn::Add(squares, hn::Mul(size, size));
    }
    const auto quarter = hn::Set(integers, total(sum) / (4 * sample.above_zero) + 1);
    for (int first = 0; first < sample.count; first += float_lanes)
        weak = hn::Sub(
            weak, hn::VecFromMask(integers, hn::Lt(hn::Load(integers, sizes + first), quarter)));
    return {total(sum), total(squares), total(weak) - (sample.count - sample.above_zero)};
}

const SurveyKernels survey_table = {take_sample<float>, take_sample<int8_t>, information_at,
                                    search_near, moments_of};

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{
const SurveyKernels& survey_kernels() { return *NR_LDPC_FOR_ACTIVE_TARGET(survey_table); }
} // namespace gr::nr_ldpc
#endif
