#include "vector_peak.h"
#include "kernels/target.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "vector_peak.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{

size_t busy_loop(volatile int8_t* unknown)
{
    namespace hn = hwy::HWY_NAMESPACE;
    constexpr hn::ScalableTag<int8_t> bytes;
    constexpr size_t chains = 12, rounds = 10'000, operations = 3;
    const auto one = hn::Set(bytes, *unknown), other = hn::Set(bytes, *unknown);
    hn::Vec<decltype(bytes)> values[chains];
    for (auto& value : values)
        value = hn::Set(bytes, *unknown);
    for (size_t round = 0; round < rounds; ++round) {
        HWY_UNROLL(12)
        for (auto& value : values)
            value = hn::Xor(hn::Min(hn::SaturatedAdd(value, one), other), one);
    }
    for (const auto& value : values)
        *unknown = hn::GetLane(value);
    return chains * rounds * operations * hn::MaxLanes(bytes);
}

} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{

size_t keep_vector_units_busy()
{
    volatile int8_t unknown = 1;
    return NR_LDPC_FOR_ACTIVE_TARGET(busy_loop)(&unknown);
}

} // namespace gr::nr_ldpc
#endif
