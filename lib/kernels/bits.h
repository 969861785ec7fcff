// Vector operations on strings of bits. Packed bits run from the most significant of each byte.
#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include "kernels/aligned.h"

#include <cstddef>
#include <cstdint>

namespace gr::nr_ldpc
{

struct BitKernels {
    /// Pads the last byte with zeros. False if an input byte is neither 0 nor 1.
    bool (*pack)(const uint8_t* bits, size_t count, uint8_t* bytes);
    void (*unpack)(const uint8_t* bytes, size_t count, uint8_t* bits);
};

/// For strings of at least `count` bits, or else slowly.
NR_LDPC_CORE_API const BitKernels& bit_kernels(size_t count = SIZE_MAX);

} // namespace gr::nr_ldpc
