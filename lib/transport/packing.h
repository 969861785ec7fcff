// Between bytes and bits, most significant first.
#pragma once

#include "kernels/bits.h"

#include <vector>

namespace gr::nr_ldpc
{

inline std::vector<uint8_t> unpacked_bits(const uint8_t* bytes, size_t count)
{
    std::vector<uint8_t> bits(count);
    if (count > 0)
        bit_kernels().unpack(bytes, count, bits.data());
    return bits;
}

inline std::vector<uint8_t> packed_bytes(const uint8_t* bits, size_t count)
{
    std::vector<uint8_t> bytes((count + 7) / 8);
    if (count > 0)
        bit_kernels().pack(bits, count, bytes.data());
    return bytes;
}

} // namespace gr::nr_ldpc
