// Vector operations on strings of bits. Packed bits run from the most significant of each byte.
#pragma once

#include "kernels/aligned.h"

#include <cstddef>
#include <cstdint>

namespace gr::nr_ldpc
{

struct BitKernels {
    /// Pads the last byte with zeros. False if an input byte is neither 0 nor 1.
    bool (*pack)(const uint8_t* bits, size_t count, uint8_t* bytes);
    void (*unpack)(const uint8_t* bytes, size_t count, uint8_t* bits);

    /// Copies `count` bits between bit offsets, keeping those before `to`. Overruns both strings.
    void (*append)(const uint8_t* source, size_t from, size_t count, uint8_t* target, size_t to);

    /// The XOR of the `count` bits at each of `terms` bit offsets. Overruns both strings.
    void (*xor_strings)(const uint8_t* source, const int32_t* offsets, int terms, int count,
                        uint8_t* sum);
};

const BitKernels& bit_kernels();

} // namespace gr::nr_ldpc
