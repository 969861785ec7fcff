#include "kernels/crc.h"
#include "kernels/target.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/crc.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::Full128<uint8_t> bytes_tag;
constexpr hn::Full128<uint64_t> halves;
using Polynomial = hn::Vec<decltype(halves)>;

template <typename Vector>
HWY_INLINE Vector reversed(Vector vector)
{
    const auto order = hn::Sub(hn::Set(bytes_tag, 15), hn::Iota(bytes_tag, 0));
    return hn::BitCast(hn::DFromV<Vector>(),
                       hn::TableLookupBytes(hn::BitCast(bytes_tag, vector), order));
}

HWY_INLINE Polynomial load(const uint8_t* bytes)
{
    return hn::BitCast(halves, reversed(hn::LoadU(bytes_tag, bytes)));
}

/// `state` moved along by the distance that `powers` stand for, plus `next`, modulo the generator.
HWY_INLINE Polynomial fold(Polynomial state, const uint64_t* powers, Polynomial next)
{
    const Polynomial factors = hn::LoadU(halves, powers);
    return hn::Xor(hn::Xor(hn::CLMulLower(state, factors), next), hn::CLMulUpper(state, factors));
}

uint32_t crc_parity(const Crc& crc, const uint64_t* powers, const uint8_t* bytes, size_t bits)
{
    if (bits < 512)
        return crc.parity(bytes, bits);
    // Two chains hide the multiplier's latency.
    Polynomial even = load(bytes), odd = load(bytes + 16);
    for (bytes += 32, bits -= 256; bits >= 256; bytes += 32, bits -= 256) {
        even = fold(even, powers + 2, load(bytes));
        odd = fold(odd, powers + 2, load(bytes + 16));
    }
    uint8_t rest[48];
    hn::StoreU(reversed(hn::BitCast(bytes_tag, fold(even, powers, odd))), bytes_tag, rest);
    std::memcpy(rest + 16, bytes, (bits + 7) / 8);
    return crc.parity(rest, 128 + bits);
}

#else

uint32_t crc_parity(const Crc& crc, const uint64_t*, const uint8_t* bytes, size_t bits)
{
    return crc.parity(bytes, bits);
}

#endif

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{

VectorCrc::VectorCrc(const Crc& crc)
    : crc_(&crc),
      kernel_(NR_LDPC_FOR_ACTIVE_TARGET(crc_parity)), powers_{crc_->power(128), crc_->power(192),
                                                              crc_->power(256), crc_->power(320)}
{
}

uint32_t VectorCrc::parity(const uint8_t* bytes, size_t bits) const
{
    return kernel_(*crc_, powers_, bytes, bits);
}

} // namespace gr::nr_ldpc
#endif
