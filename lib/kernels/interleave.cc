#include "kernels/interleave.h"
#include "kernels/target.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/interleave.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

namespace hn = hwy::HWY_NAMESPACE;

// Highway transposes up to four rows. More take two stages: row i joins group i % groups.
size_t groups_for(size_t rows) { return rows <= 5 ? 1 : rows % 4 == 0 ? 4 : 2; }

void interleave(Rows<const uint8_t> rows, uint8_t* stream, uint8_t* scratch)
{
    const auto [first, count, length, stride] = rows;
    if (const size_t groups = groups_for(count); groups > 1) {
        const size_t size = count / groups * length;
        for (size_t group = 0; group < groups; ++group)
            interleave({first + group * stride, count / groups, length, groups * stride},
                       scratch + group * size, nullptr);
        return interleave({scratch, groups, size, size}, stream, nullptr);
    }
    constexpr hn::ScalableTag<uint8_t> tag;
    size_t i = 0;
    for (; count >= 2 && count <= 4 && i + hn::Lanes(tag) <= length; i += hn::Lanes(tag)) {
        const uint8_t* column = first + i;
        const auto a = hn::LoadU(tag, column), b = hn::LoadU(tag, column + stride);
        if (count == 2)
            hn::StoreInterleaved2(a, b, tag, stream + 2 * i);
        else if (count == 3)
            hn::StoreInterleaved3(a, b, hn::LoadU(tag, column + 2 * stride), tag, stream + 3 * i);
        else
            hn::StoreInterleaved4(a, b, hn::LoadU(tag, column + 2 * stride),
                                  hn::LoadU(tag, column + 3 * stride), tag, stream + 4 * i);
    }
    for (size_t row = 0; row < count; ++row)
        for (size_t j = i; j < length; ++j)
            stream[j * count + row] = first[row * stride + j];
}

template <typename T>
void split(const T* stream, Rows<T> rows, T* scratch)
{
    const auto [first, count, length, stride] = rows;
    if (const size_t groups = groups_for(count); groups > 1) {
        const size_t size = count / groups * length;
        split<T>(stream, {scratch, groups, size, size}, nullptr);
        for (size_t group = 0; group < groups; ++group)
            split<T>(scratch + group * size,
                     {first + group * stride, count / groups, length, groups * stride}, nullptr);
        return;
    }
    constexpr hn::ScalableTag<T> tag;
    size_t i = 0;
    for (; count >= 2 && count <= 4 && i + hn::Lanes(tag) <= length; i += hn::Lanes(tag)) {
        hn::Vec<decltype(tag)> a, b, c, d;
        if (count == 2) {
            hn::LoadInterleaved2(tag, stream + 2 * i, a, b);
        } else if (count == 3) {
            hn::LoadInterleaved3(tag, stream + 3 * i, a, b, c);
            hn::StoreU(c, tag, first + 2 * stride + i);
        } else {
            hn::LoadInterleaved4(tag, stream + 4 * i, a, b, c, d);
            hn::StoreU(c, tag, first + 2 * stride + i);
            hn::StoreU(d, tag, first + 3 * stride + i);
        }
        hn::StoreU(a, tag, first + i);
        hn::StoreU(b, tag, first + stride + i);
    }
    for (size_t row = 0; row < count; ++row)
        for (size_t j = i; j < length; ++j)
            first[row * stride + j] = stream[j * count + row];
}

constexpr hn::Full128<int8_t> block_tag;
using Block = hn::Vec<decltype(block_tag)>;

/// A perfect shuffle of all the bytes, which rotates the bits of a byte's index to the left.
template <int count>
HWY_INLINE void riffle(Block (&blocks)[count], int times)
{
    HWY_UNROLL(4)
    for (int time = 0; time < times; ++time) {
        Block mixed[count];
        HWY_UNROLL(8)
        for (int i = 0; i < count / 2; ++i) {
            mixed[2 * i] = hn::InterleaveLower(block_tag, blocks[i], blocks[i + count / 2]);
            mixed[2 * i + 1] = hn::InterleaveUpper(block_tag, blocks[i], blocks[i + count / 2]);
        }
        HWY_UNROLL(16)
        for (int i = 0; i < count; ++i)
            blocks[i] = mixed[i];
    }
}

template <int frames>
void merge_some(const int8_t* const* HWY_RESTRICT rows, size_t first, size_t end,
                int8_t* HWY_RESTRICT stream)
{
    for (size_t item = first; item < end; item += 16) {
        Block blocks[frames];
        HWY_UNROLL(16)
        for (int i = 0; i < frames; ++i)
            blocks[i] = hn::LoadU(block_tag, rows[i] + item);
        riffle(blocks, static_cast<int>(hwy::FloorLog2(frames)));
        HWY_UNROLL(16)
        for (int i = 0; i < frames; ++i)
            hn::StoreU(blocks[i], block_tag, stream + item * frames + 16 * i);
    }
}

template <int frames>
void split_some(const int8_t* stream, size_t count, int8_t* rows, size_t stride)
{
    for (size_t item = 0; item < count; item += 16) {
        Block blocks[frames];
        HWY_UNROLL(16)
        for (int i = 0; i < frames; ++i)
            blocks[i] = hn::LoadU(block_tag, stream + item * frames + 16 * i);
        riffle(blocks, 4);
        HWY_UNROLL(16)
        for (int i = 0; i < frames; ++i)
            hn::StoreU(blocks[i], block_tag, rows + i * stride + item);
    }
}

void merge_frames(const int8_t* const* rows, int frames, size_t first, size_t end, int8_t* stream)
{
    if (frames == 1)
        std::copy(rows[0] + first, rows[0] + end, stream + first);
    else
        (frames == 2   ? merge_some<2>
         : frames == 4 ? merge_some<4>
         : frames == 8 ? merge_some<8>
                       : merge_some<16>)(rows, first, end, stream);
}

void split_frames(const int8_t* stream, int frames, size_t count, int8_t* rows, size_t stride)
{
    if (frames == 1)
        std::copy_n(stream, count, rows);
    else
        (frames == 2   ? split_some<2>
         : frames == 4 ? split_some<4>
         : frames == 8 ? split_some<8>
                       : split_some<16>)(stream, count, rows, stride);
}

const InterleaveKernels interleave_table = {interleave, split<uint8_t>, split<float>, merge_frames,
                                            split_frames};

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{
const InterleaveKernels& interleave_kernels()
{
    return *NR_LDPC_FOR_ACTIVE_TARGET(interleave_table);
}
} // namespace gr::nr_ldpc
#endif
