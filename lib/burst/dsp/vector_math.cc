#include "kernels/target.h"

#include "burst/dsp/numerics.h"
#include "burst/dsp/vector_math.h"

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "burst/dsp/vector_math.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::burst::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
namespace
{

constexpr hn::ScalableTag<float> df;
constexpr size_t lanes = hn::MaxLanes(df);
using Floats = hn::Vec<decltype(df)>;

template <int Vectors>
HWY_INLINE void filter_vectors(const float* input, const float* taps, size_t length, float* output)
{
    Floats sums[Vectors];
    HWY_UNROLL(8)
    for (int vector = 0; vector < Vectors; ++vector)
        sums[vector] = hn::LoadU(df, output + vector * lanes);
    for (size_t tap = 0; tap < length; ++tap, input += 2) {
        const Floats weight = hn::Set(df, taps[tap]);
        HWY_UNROLL(8)
        for (int vector = 0; vector < Vectors; ++vector)
            sums[vector] = hn::MulAdd(weight, hn::LoadU(df, input + vector * lanes), sums[vector]);
    }
    HWY_UNROLL(8)
    for (int vector = 0; vector < Vectors; ++vector)
        hn::StoreU(sums[vector], df, output + vector * lanes);
}

HWY_INLINE Floats turned(Floats values, Floats cosines, Floats signed_sines)
{
    return hn::MulAdd(values, cosines, hn::Reverse2(df, values) * signed_sines);
}

HWY_INLINE float total(Floats values) { return hn::GetLane(hn::SumOfLanes(df, values)); }

/// Up to a vector of values, with zeros behind them.
HWY_INLINE Floats load_some(const float* values, size_t count)
{
    if (count >= lanes)
        return hn::LoadU(df, values);
    float padded[lanes] = {};
    std::copy_n(values, count, padded);
    return hn::LoadU(df, padded);
}

HWY_INLINE void store_some(Floats vector, float* values, size_t count)
{
    if (count >= lanes)
        return hn::StoreU(vector, df, values);
    float padded[lanes];
    hn::StoreU(vector, df, padded);
    std::copy_n(padded, count, values);
}

} // namespace

void filter_parts(const float* input, const float* taps, size_t length, size_t count, float* output)
{
    size_t done = 0;
    for (; done + 8 * lanes <= count; done += 8 * lanes)
        filter_vectors<8>(input + done, taps, length, output + done);
    for (; done + lanes <= count; done += lanes)
        filter_vectors<1>(input + done, taps, length, output + done);
    for (; done < count; ++done)
        for (size_t tap = 0; tap < length; ++tap)
            output[done] += taps[tap] * input[done + 2 * tap];
}

void rotate_parts(const float* input, size_t count, double frequency, double turns, float* output)
{
    // The phase moves in long steps, in double, and a table gives the turn within a step.
    constexpr size_t stride = 64;
    float cosines[stride], sines[stride];
    const auto turn = std::polar(1.0, two_pi * frequency);
    std::complex<double> step = 1, phase = std::polar(1.0, two_pi * turns);
    for (size_t part = 0; part < stride; part += 2, step = product(step, turn)) {
        cosines[part] = cosines[part + 1] = step.real();
        sines[part + 1] = step.imag();
        sines[part] = -sines[part + 1];
    }
    for (size_t first = 0; first < count; first += stride, phase = product(phase, step)) {
        const Floats cosine = hn::Set(df, phase.real()), sine = hn::Set(df, phase.imag());
        for (size_t part = 0; part < stride && first + part < count; part += lanes) {
            const size_t left = count - first - part;
            const Floats within =
                turned(load_some(input + first + part, left), hn::LoadU(df, cosines + part),
                       hn::LoadU(df, sines + part));
            store_some(turned(within, cosine, hn::OddEven(sine, hn::Neg(sine))),
                       output + first + part, left);
        }
    }
}

float sum_of_squares(const float* values, size_t count)
{
    Floats sum = hn::Zero(df);
    for (size_t done = 0; done < count; done += lanes) {
        const Floats some = load_some(values + done, count - done);
        sum = hn::MulAdd(some, some, sum);
    }
    return total(sum);
}

Sample weigh_parts(const float* values, const float* weights, size_t count)
{
    // Two sums, so that neither waits for the other.
    Floats first = hn::Zero(df), second = first;
    size_t done = 0;
    for (; done + 2 * lanes <= count; done += 2 * lanes) {
        first = hn::MulAdd(hn::LoadU(df, values + done), hn::LoadU(df, weights + done), first);
        second = hn::MulAdd(hn::LoadU(df, values + done + lanes),
                            hn::LoadU(df, weights + done + lanes), second);
    }
    for (; done < count; done += lanes)
        first = hn::MulAdd(load_some(values + done, count - done),
                           load_some(weights + done, count - done), first);
    const Floats sum = first + second, zero = hn::Zero(df);
    return {total(hn::OddEven(zero, sum)), total(hn::OddEven(sum, zero))};
}

void sanitise_parts(const float* input, size_t count, float* output, Levels& levels)
{
    // An 8-bit converter ends at 127/128 of full scale.
    const Floats full_scale = hn::Set(df, 0.99F), one = hn::Set(df, 1), zero = hn::Zero(df);
    Floats sum = zero, energy = zero, clipped = zero, invalid = zero;
    for (size_t done = 0; done < count; done += lanes) {
        const Floats given = load_some(input + done, count - done), size = hn::Abs(given);
        const auto valid = size < hn::Set(df, 1e15F);
        const Floats kept = hn::IfThenElseZero(hn::And(valid, size > hn::Set(df, 1e-15F)), given);
        store_some(kept, output + done, count - done);
        sum += kept;
        energy = hn::MulAdd(kept, kept, energy);
        clipped += hn::IfThenElseZero(hn::Abs(kept) > full_scale, one);
        invalid += hn::IfThenZeroElse(valid, one);
    }
    levels.sum +=
        std::complex<double>(total(hn::OddEven(zero, sum)), total(hn::OddEven(sum, zero)));
    levels.energy += total(energy);
    levels.clipped += total(clipped);
    levels.invalid += total(invalid);
    levels.samples += count / 2;
}

} // namespace gr::nr_ldpc::burst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc::burst
{

void add_filtered(const Sample* input, const std::vector<float>& taps, size_t count, Sample* output)
{
    NR_LDPC_FOR_ACTIVE_TARGET(filter_parts)
    (parts(input), taps.data(), taps.size(), 2 * count, parts(output));
}

void rotate(const Sample* input, size_t count, double frequency, double turns, Sample* output)
{
    NR_LDPC_FOR_ACTIVE_TARGET(rotate_parts)
    (parts(input), 2 * count, frequency, turns, parts(output));
}

float energy_of(const Sample* samples, size_t count)
{
    return NR_LDPC_FOR_ACTIVE_TARGET(sum_of_squares)(parts(samples), 2 * count);
}

Sample weighted_sum(const Sample* samples, const std::vector<float>& weights)
{
    return NR_LDPC_FOR_ACTIVE_TARGET(weigh_parts)(parts(samples), weights.data(), weights.size());
}

void sanitise(const Sample* input, size_t count, Sample* output, Levels& levels)
{
    NR_LDPC_FOR_ACTIVE_TARGET(sanitise_parts)(parts(input), 2 * count, parts(output), levels);
}

} // namespace gr::nr_ldpc::burst
#endif
