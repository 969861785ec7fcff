#include "kernels/bits.h"
#include "kernels/target.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/bits.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<uint8_t> bytes_tag;
using Bytes = hn::Vec<decltype(bytes_tag)>;
constexpr size_t lanes = hn::MaxLanes(bytes_tag);

// Masks count from the least significant bit, and the standard from the most.
HWY_INLINE Bytes reverse_octets(Bytes bits)
{
    alignas(16) static constexpr uint8_t order[16] = {7,  6,  5,  4,  3,  2,  1, 0,
                                                      15, 14, 13, 12, 11, 10, 9, 8};
    return hn::TableLookupBytes(bits, hn::LoadDup128(bytes_tag, order));
}

/// Calls step(first bit) on vectors that start on a byte, of which the last overlaps the one
/// before. Returns how many bits they covered.
template <typename Step>
HWY_INLINE size_t for_each_vector_of_bits(const uint8_t* bits, size_t count, Step step)
{
    const size_t whole = count - count % 8;
    if (whole < lanes)
        return 0;
    // Where they can, all but the first and the last keep to the cache lines of `bits`.
    const size_t skew = reinterpret_cast<uintptr_t>(bits) % lanes;
    step(0);
    HWY_UNROLL(2)
    for (size_t i = lanes - (skew % 8 == 0 ? skew : 0); i < whole - lanes; i += lanes)
        step(i);
    step(whole - lanes);
    return whole;
}

bool pack(const uint8_t* bits, size_t count, uint8_t* bytes)
{
    const Bytes one = hn::Set(bytes_tag, 1);
    Bytes seen = one;
    size_t i = for_each_vector_of_bits(bits, count, [&](size_t first) HWY_ATTR {
        const Bytes loaded = hn::LoadU(bytes_tag, bits + first);
        seen = hn::Or(seen, loaded);
        // StoreMaskBits may write eight bytes whatever the vector's width.
        uint8_t mask[8];
        hn::StoreMaskBits(bytes_tag, hn::Eq(reverse_octets(loaded), one), mask);
        hwy::CopyBytes<lanes / 8>(mask, bytes + first / 8);
    });
    int seen_in_tail = 0;
    for (; i < count; i += 8) {
        int byte = 0;
        for (size_t bit = 0; bit < 8 && i + bit < count; ++bit) {
            seen_in_tail |= bits[i + bit];
            byte |= bits[i + bit] << (7 - bit);
        }
        bytes[i / 8] = byte;
    }
    return seen_in_tail <= 1 && hn::AllTrue(bytes_tag, hn::Eq(seen, one));
}

void unpack(const uint8_t* bytes, size_t count, uint8_t* bits)
{
    size_t i = for_each_vector_of_bits(bits, count, [&](size_t first) HWY_ATTR {
        uint8_t mask[8] = {};
        hwy::CopyBytes<lanes / 8>(bytes + first / 8, mask);
        const Bytes set =
            hn::IfThenElseZero(hn::LoadMaskBits(bytes_tag, mask), hn::Set(bytes_tag, 1));
        hn::StoreU(reverse_octets(set), bytes_tag, bits + first);
    });
    for (; i < count; ++i)
        bits[i] = bytes[i / 8] >> (7 - i % 8) & 1;
}

const BitKernels bit_table = {pack, unpack};

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{
const BitKernels& bit_kernels(size_t count)
{
    return *NR_LDPC_FOR_TARGET(active_target_within(count), bit_table);
}
} // namespace gr::nr_ldpc
#endif
