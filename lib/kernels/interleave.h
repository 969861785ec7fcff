// Transposition between `ways` rows and one stream that takes an item from each row in turn.
// That is the bit interleaver of TS 38.212 5.4.2.2.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::nr_ldpc
{

template <typename T>
struct Rows {
    T* first;
    size_t count, length, stride;
};

/// `count` is 1 to 6, 8 or 10. `scratch` holds as many items as the stream.
struct InterleaveKernels {
    void (*interleave)(Rows<const uint8_t> rows, uint8_t* stream, uint8_t* scratch);
    void (*split_bytes)(const uint8_t* stream, Rows<uint8_t> rows, uint8_t* scratch);
    void (*split_floats)(const float* stream, Rows<float> rows, float* scratch);

    void split(const float* stream, Rows<float> rows, float* scratch) const
    {
        split_floats(stream, rows, scratch);
    }
    void split(const int8_t* stream, Rows<int8_t> rows, int8_t* scratch) const
    {
        split_bytes(reinterpret_cast<const uint8_t*>(stream),
                    {reinterpret_cast<uint8_t*>(rows.first), rows.count, rows.length, rows.stride},
                    reinterpret_cast<uint8_t*>(scratch));
    }
};

const InterleaveKernels& interleave_kernels();

} // namespace gr::nr_ldpc
