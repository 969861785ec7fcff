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

bool pack(const uint8_t* bits, size_t count, uint8_t* bytes)
{
    const Bytes one = hn::Set(bytes_tag, 1);
    Bytes seen = one;
    size_t i = 0;
    // StoreMaskBits may write eight bytes whatever the vector's width.
    for (uint8_t mask[8]; i + lanes <= count; i += lanes) {
        const Bytes loaded = hn::LoadU(bytes_tag, bits + i);
        seen = hn::Or(seen, loaded);
        hn::StoreMaskBits(bytes_tag, hn::Eq(reverse_octets(loaded), one), mask);
        hwy::CopyBytes<lanes / 8>(mask, bytes + i / 8);
    }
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
    size_t i = 0;
    for (uint8_t mask[8] = {}; i + lanes <= count; i += lanes) {
        hwy::CopyBytes<lanes / 8>(bytes + i / 8, mask);
        const Bytes set =
            hn::IfThenElseZero(hn::LoadMaskBits(bytes_tag, mask), hn::Set(bytes_tag, 1));
        hn::StoreU(reverse_octets(set), bytes_tag, bits + i);
    }
    for (; i < count; ++i)
        bits[i] = bytes[i / 8] >> (7 - i % 8) & 1;
}

HWY_INLINE Bytes load_at_bit(const uint8_t* source, size_t offset)
{
    // x86 has no byte shifts. The mask drops what crosses between the bytes of a pair.
    constexpr hn::ScalableTag<uint16_t> pairs;
    const int shift = offset % 8;
    const auto first = hn::BitCast(pairs, hn::LoadU(bytes_tag, source + offset / 8));
    const auto second = hn::BitCast(pairs, hn::LoadU(bytes_tag, source + offset / 8 + 1));
    const Bytes mask = hn::Set(bytes_tag, static_cast<uint8_t>(0xFF << shift));
    return hn::Or(hn::And(mask, hn::BitCast(bytes_tag, hn::ShiftLeftSame(first, shift))),
                  hn::AndNot(mask, hn::BitCast(bytes_tag, hn::ShiftRightSame(second, 8 - shift))));
}

void append(const uint8_t* source, size_t from, size_t count, uint8_t* target, size_t to)
{
    target += to / 8;
    size_t done = 0;
    if (const int kept = to % 8) {
        const int next = (source[from / 8] << 8 | source[from / 8 + 1]) >> (8 - from % 8) & 0xFF;
        *target = (*target & 0xFF00 >> kept) | next >> kept;
        ++target;
        done = 8 - kept;
    }
    for (; done < count; done += 8 * lanes, target += lanes)
        hn::StoreU(load_at_bit(source, from + done), bytes_tag, target);
}

void xor_strings(const uint8_t* source, const int32_t* offsets, int terms, int count, uint8_t* sum)
{
    for (int byte = 0; 8 * byte < count; byte += lanes) {
        Bytes total = hn::Zero(bytes_tag);
        for (int term = 0; term < terms; ++term)
            total = hn::Xor(total, load_at_bit(source + byte, offsets[term]));
        hn::StoreU(total, bytes_tag, sum + byte);
    }
}

const BitKernels bit_table = {pack, unpack, append, xor_strings};

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{
const BitKernels& bit_kernels() { return *NR_LDPC_FOR_ACTIVE_TARGET(bit_table); }
} // namespace gr::nr_ldpc
#endif
