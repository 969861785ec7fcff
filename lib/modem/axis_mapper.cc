#include "kernels/target.h"

#include "modem/axis_mapper.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modem/axis_mapper.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{

size_t map_axes(const uint8_t* bits, size_t count, int copies, float level, float* axes)
{
    namespace hn = hwy::HWY_NAMESPACE;
    constexpr hn::ScalableTag<float> floats;
    constexpr hn::RebindToUnsigned<decltype(floats)> words;
    constexpr hn::Rebind<uint8_t, decltype(floats)> bytes;
    constexpr size_t step = hn::MaxLanes(floats);
    size_t done = 0;
    for (; done + step <= count; done += step) {
        const auto sign = hn::ShiftLeft<31>(hn::PromoteTo(words, hn::LoadU(bytes, bits + done)));
        const auto value = hn::Xor(hn::Set(floats, level), hn::BitCast(floats, sign));
        if (copies == 2)
            hn::StoreInterleaved2(value, value, floats, axes + 2 * done);
        else
            hn::StoreU(value, floats, axes + done);
    }
    return done;
}

} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{
AxisMapper axis_mapper() { return NR_LDPC_FOR_ACTIVE_TARGET(map_axes); }
} // namespace gr::nr_ldpc
#endif
