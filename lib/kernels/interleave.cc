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

const InterleaveKernels interleave_table = {interleave, split<uint8_t>, split<float>};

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
