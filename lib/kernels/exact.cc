#include "kernels/exact.h"
#include "kernels/target.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/exact.cc"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<float> floats;
using Floats = hn::Vec<decltype(floats)>;
constexpr int lanes = hn::MaxLanes(floats);

/// e^-|L|, the odds that a decision is wrong.
HWY_INLINE Floats error_odds(Floats llr)
{
    return hn::Exp(floats, hn::Neg(hn::Min(hn::Abs(llr), hn::Set(floats, exact_input_limit))));
}

/// For each edge, how much likelier an even number of the other decisions is wrong than an odd
/// one. Unlike a product of tanh, which rounds to 1, these sums stay precise for reliable bits.
template <typename T>
HWY_INLINE void weigh_others(const T* odds, int degree, T zero, T one, T* ratios)
{
    T even_before[max_degree], odd_before[max_degree];
    T even = one, odd = zero;
    const auto include = [&](int edge) HWY_ATTR {
        const T next_even = even + odd * odds[edge];
        odd = odd + even * odds[edge];
        even = next_even;
        // Only their ratio counts, and in a large check both could overflow.
        if (edge % 32 == 31) {
            odd = odd / even;
            even = one;
        }
    };
    for (int edge = 0; edge < degree; ++edge) {
        even_before[edge] = even;
        odd_before[edge] = odd;
        include(edge);
    }
    even = one;
    odd = zero;
    for (int edge = degree - 1; edge >= 0; --edge) {
        ratios[edge] = (even_before[edge] * even + odd_before[edge] * odd) /
                       (even_before[edge] * odd + odd_before[edge] * even);
        include(edge);
    }
}

HWY_INLINE Floats message_from(Floats ratio, Floats sign)
{
    // Only a check of a single bit reaches the upper bound.
    const Floats bounded = hn::Min(hn::Max(ratio, hn::Set(floats, 1)), hn::Set(floats, 1.0686e13F));
    return hn::CopySign(hn::Log(floats, bounded), sign);
}

void check_messages(const float* inputs, int degree, int stride, float* messages)
{
    for (int lane = 0; lane < stride; lane += lanes) {
        Floats odds[max_degree], ratios[max_degree];
        Floats sign = hn::Zero(floats);
        for (int edge = 0; edge < degree; ++edge) {
            const Floats input = hn::Load(floats, inputs + edge * stride + lane);
            sign = hn::Xor(sign, input);
            odds[edge] = error_odds(input);
        }
        weigh_others(odds, degree, hn::Zero(floats), hn::Set(floats, 1), ratios);
        for (int edge = 0; edge < degree; ++edge) {
            const Floats own = hn::Load(floats, inputs + edge * stride + lane);
            hn::Store(message_from(ratios[edge], hn::Xor(sign, own)), floats,
                      messages + edge * stride + lane);
        }
    }
}

void one_check(const float* inputs, int degree, float* messages)
{
    HWY_ALIGN float odds[round_up(max_degree, lanes)];
    HWY_ALIGN float ratios[round_up(max_degree, lanes)];
    for (int edge = 0; edge < degree; edge += lanes) {
        hn::Store(error_odds(hn::LoadU(floats, inputs + edge)), floats, odds + edge);
        hn::Store(hn::Zero(floats), floats, ratios + edge);
    }
    weigh_others(odds, degree, 0.0F, 1.0F, ratios);
    bool negative = false;
    for (int edge = 0; edge < degree; ++edge)
        negative ^= std::signbit(inputs[edge]);
    const Floats sign = hn::Set(floats, negative ? -1 : 1);
    for (int edge = 0; edge < degree; edge += lanes) {
        const Floats own = hn::LoadU(floats, inputs + edge);
        hn::StoreU(message_from(hn::Load(floats, ratios + edge), hn::Xor(sign, own)), floats,
                   messages + edge);
    }
}

void min_sum(const float* inputs, int degree, int stride, const MinSumSizes& sizes, float* messages)
{
    const auto message_size = [sizes](Floats least) HWY_ATTR {
        Floats scaled = hn::Mul(least, hn::Set(floats, sizes.scale));
        if (sizes.is_rounded)
            scaled = hn::Floor(hn::Add(scaled, hn::Set(floats, 0.5F)));
        const Floats size = hn::ZeroIfNegative(hn::Sub(scaled, hn::Set(floats, sizes.offset)));
        return hn::Min(size, hn::Set(floats, sizes.limit));
    };
    for (int lane = 0; lane < stride; lane += lanes) {
        Floats sign = hn::Zero(floats), smallest = hn::Set(floats, 1e30F), second = smallest;
        for (int edge = 0; edge < degree; ++edge) {
            const Floats input = hn::Load(floats, inputs + edge * stride + lane);
            sign = hn::Xor(sign, input);
            second = hn::Min(second, hn::Max(smallest, hn::Abs(input)));
            smallest = hn::Min(smallest, hn::Abs(input));
        }
        const Floats to_smallest = message_size(second), to_others = message_size(smallest);
        for (int edge = 0; edge < degree; ++edge) {
            const Floats own = hn::Load(floats, inputs + edge * stride + lane);
            const Floats size =
                hn::IfThenElse(hn::Eq(hn::Abs(own), smallest), to_smallest, to_others);
            hn::Store(hn::CopySign(size, hn::Xor(sign, own)), floats,
                      messages + edge * stride + lane);
        }
    }
}

void reliabilities(const float* posteriors, int count, float step, float log_prior, float* output)
{
    const Floats one = hn::Set(floats, 1), prior = hn::Set(floats, log_prior);
    for (int lane = 0; lane < count; lane += lanes) {
        const Floats llr = hn::Mul(hn::LoadU(floats, posteriors + lane), hn::Set(floats, step));
        const Floats support = hn::Add(
            hn::Abs(llr), hn::IfThenElse(hn::Lt(llr, hn::Zero(floats)), hn::Neg(prior), prior));
        const Floats odds = error_odds(support);
        hn::StoreU(hn::CopySign(hn::Div(hn::Sub(one, odds), hn::Add(one, odds)), support), floats,
                   output + lane);
    }
}

float mean_product(const float* const* factors, int factor_count, int count)
{
    Floats sum = hn::Zero(floats);
    for (int lane = 0; lane < count; lane += lanes) {
        Floats product = hn::LoadU(floats, factors[0] + lane);
        for (int factor = 1; factor < factor_count; ++factor)
            product = hn::Mul(product, hn::LoadU(floats, factors[factor] + lane));
        if (count - lane < lanes)
            product = hn::IfThenElseZero(hn::FirstN(floats, count - lane), product);
        sum = hn::Add(sum, product);
    }
    return hn::GetLane(hn::SumOfLanes(floats, sum)) / count;
}

template <bool subtracts>
void combine(float* values, const float* terms, int count, float limit)
{
    for (int i = 0; i < count; i += lanes) {
        const Floats value = hn::Load(floats, values + i), term = hn::Load(floats, terms + i);
        const Floats sum = subtracts ? hn::Sub(value, term) : hn::Add(value, term);
        hn::Store(hn::Clamp(sum, hn::Set(floats, -limit), hn::Set(floats, limit)), floats,
                  values + i);
    }
}

void round_all(float* values, int count)
{
    for (int i = 0; i < count; i += lanes)
        hn::StoreU(hn::Round(hn::LoadU(floats, values + i)), floats, values + i);
}

const ExactKernels exact_table = {lanes,         check_messages, one_check,
                                  min_sum,       reliabilities,  mean_product,
                                  combine<true>, combine<false>, round_all};

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{
const ExactKernels& exact_kernels() { return *NR_LDPC_FOR_ACTIVE_TARGET(exact_table); }
} // namespace gr::nr_ldpc
#endif
