// Elementary functions that give the same bits on every vector target. Highway's own do not: they
// fuse multiplies and adds wherever the CPU can.
#if defined(NR_LDPC_MODEM_MATH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NR_LDPC_MODEM_MATH_INL_H
#undef NR_LDPC_MODEM_MATH_INL_H
#else
#define NR_LDPC_MODEM_MATH_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE::modem
{

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t max_lanes = 16;
constexpr hn::CappedTag<float, max_lanes> df;
constexpr hn::RebindToSigned<decltype(df)> di;
constexpr hn::RebindToUnsigned<decltype(df)> du;
constexpr size_t lanes = hn::MaxLanes(df);
using Floats = hn::Vec<hn::CappedTag<float, max_lanes>>;
using Words = hn::Vec<hn::CappedTag<uint32_t, max_lanes>>;

constexpr float ln2 = 0.69314718F;

HWY_INLINE Floats all(float value) { return hn::Set(df, value); }

/// Coefficients run from the constant upwards.
template <typename... Higher>
HWY_INLINE Floats polynomial(Floats x, float constant, Higher... higher)
{
    if constexpr (sizeof...(higher) == 0)
        return all(constant);
    else
        return all(constant) + x * polynomial(x, higher...);
}

/// For positive, normal x.
HWY_INLINE Floats logarithm(Floats x)
{
    constexpr int32_t root_of_half = 0x3F3504F3;
    const auto bits = hn::BitCast(di, x);
    const auto exponent = hn::ShiftRight<23>(bits - hn::Set(di, root_of_half));
    const Floats mantissa = hn::BitCast(df, bits - hn::ShiftLeft<23>(exponent));
    const Floats s = (mantissa - all(1)) / (mantissa + all(1));
    return hn::ConvertTo(df, exponent) * all(ln2) +
           s * polynomial(s * s, 2.0F, 2.0F / 3, 2.0F / 5, 2.0F / 7);
}

/// 2^x to 3e-6, for x up to 0. It stops falling at -120, short of the subnormal numbers.
HWY_INLINE Floats power_of_two(Floats x)
{
    x = hn::Max(x, all(-120));
    const auto exponent = hn::NearestInt(x);
    const Floats mantissa = polynomial(x - hn::ConvertTo(df, exponent), 0.99999919F, 0.69312196F,
                                       0.24024982F, 0.055917123F, 0.0095605198F);
    return hn::BitCast(df, hn::BitCast(di, mantissa) + hn::ShiftLeft<23>(exponent));
}

} // namespace gr::nr_ldpc::HWY_NAMESPACE::modem
HWY_AFTER_NAMESPACE();

#endif
