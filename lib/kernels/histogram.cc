#include "kernels/histogram.h"
#include "kernels/target.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/histogram.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

// These are plain loops, which the compiler vectorises for each target.
HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

constexpr int16_t no_bin = bin_of_infinity + Histogram::padding + 1;

HWY_INLINE int16_t bin_of(float value)
{
    uint32_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    bits &= INT32_MAX;
    const bool is_number = bits - 1 < uint32_t{bin_of_infinity} << bin_shift;
    return is_number ? static_cast<int16_t>(bits >> bin_shift) : no_bin;
}

template <typename T>
void histogram_of(const T* values, size_t count, size_t stride, Histogram& histogram)
{
    int16_t bins[Histogram::most_samples];
    const int samples = static_cast<int>((count + stride - 1) / stride);
    if (stride == 1)
        for (int i = 0; i < samples; ++i)
            bins[i] = bin_of(values[i]);
    else
        for (int i = 0; i < samples; ++i)
            bins[i] = bin_of(values[i * stride]);
    int16_t first = bin_of_infinity, last = 0;
    for (int i = 0; i < samples; ++i) {
        first = HWY_MIN(first, bins[i]);
        const auto number = static_cast<int16_t>(bins[i] == no_bin ? 0 : bins[i]);
        last = HWY_MAX(last, number);
    }
    int16_t* const counts = histogram.counts;
    std::fill(counts + HWY_MIN(first, last), counts + last + 1 + Histogram::padding, 0);
    counts[no_bin] = 0;
    HWY_UNROLL(4)
    for (int i = 0; i < samples; ++i)
        ++counts[bins[i]];
    histogram.first = first;
    histogram.last = last;
    histogram.samples = samples;
    histogram.total = samples - counts[no_bin];
}

int weigh(const Histogram& histogram, const int16_t* weights)
{
    const int length =
        (histogram.last - histogram.first + Histogram::padding) & -Histogram::padding;
    const int16_t* const counts = histogram.counts + histogram.first;
    weights += histogram.first;
    int sum = 0;
    for (int i = 0; i < length; ++i)
        sum += counts[i] * weights[i];
    return sum;
}

const HistogramKernels histogram_table = {histogram_of<float>, histogram_of<int8_t>, weigh};

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{
const HistogramKernels& histogram_kernels() { return *NR_LDPC_FOR_ACTIVE_TARGET(histogram_table); }
} // namespace gr::nr_ldpc
#endif
