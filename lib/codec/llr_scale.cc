#include "codec/llr_scale.h"

#include "kernels/histogram.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>

namespace gr::nr_ldpc
{
namespace
{

constexpr int one_bit = 1024;
// Outside these bins, relative to 1, the information rounds to none or to one bit.
constexpr int no_information = -5 * bins_per_octave, full_information = 4 * bins_per_octave;
/// No Gaussian channel spreads its magnitudes this far, even by chance.
constexpr int widest_gaussian = 680;
constexpr int largest_moment = 5 * bins_per_octave - 3;

/// Functions of an LLR's magnitude, by the sum of the bins of its two factors.
struct BinTables {
    BinTables()
    {
        for (int bin = no_information; bin <= largest_moment; ++bin) {
            const double llr = std::exp2((bin + 2.0) / bins_per_octave),
                         p = 1 / (1 + std::exp(llr));
            const double bits = 1 + p * std::log2(p) + (1 - p) * std::log2(1 - p);
            information[2 * bin_of_one + bin] = static_cast<int16_t>(std::lround(one_bit * bits));
            size[2 * bin_of_one + bin] = static_cast<int16_t>(std::lround(256 * llr));
            square[2 * bin_of_one + bin] = static_cast<int16_t>(std::lround(32 * llr * llr));
        }
        for (Table* table : {&information, &size, &square}) {
            const auto last = table->begin() + (2 * bin_of_one + largest_moment);
            std::fill(last + 1, table->end(), *last);
        }
    }

    using Table = std::array<int16_t, 2 * bin_of_infinity + Histogram::padding>;
    Table information{}, size{}, square{};
};

const BinTables& bin_tables()
{
    static const BinTables tables;
    return tables;
}

/// A stride that meets every bit of a symbol equally often.
size_t sampling_stride(size_t count)
{
    size_t stride = std::max({size_t{1}, std::min<size_t>(count / 256, 47), count / 8192});
    while (stride % 2 == 0 || stride % 3 == 0 || stride % 5 == 0)
        --stride;
    return stride;
}

/// The information that each bit lacks, in 4096ths, on the Gaussian channel whose magnitudes vary
/// as much as these. `spread` is their variance over their squared mean, in 1024ths.
int gaussian_doubt(int64_t spread)
{
    constexpr std::array<int, 20> by_32nds = {0,    0,    1,    9,    41,   102,  193,
                                              312,  457,  625,  814,  1024, 1255, 1508,
                                              1787, 2098, 2455, 2891, 3559, 4093};
    const int place = static_cast<int>(std::clamp<int64_t>(spread, 0, 19 * 32 - 1));
    return (by_32nds[place / 32] * (32 - place % 32) + by_32nds[place / 32 + 1] * (place % 32)) /
           32;
}

int clarity_of(const Histogram& histogram, const HistogramKernels& kernels, int scale_bin,
               double claimed)
{
    const BinTables& tables = bin_tables();
    const int64_t sizes = kernels.weigh(histogram, &tables.size[scale_bin]);
    const int64_t squares = kernels.weigh(histogram, &tables.square[scale_bin]);
    const int64_t spread = (squares << 19) * histogram.total / (sizes * sizes / 4 + 1) - 1024;
    if (spread > widest_gaussian)
        return unknown_clarity;
    // 16QAM has a wide spread even without noise, but then has no weak LLRs.
    const int64_t mean_in_256ths = sizes / histogram.total;
    const float quarter_of_mean = static_cast<float>(mean_in_256ths) / 1024;
    uint32_t bits = 0;
    std::memcpy(&bits, &quarter_of_mean, sizeof bits);
    const int weak_end =
        std::min(static_cast<int>(bits >> bin_shift) + bin_of_one - scale_bin, histogram.last);
    int weak = 0;
    for (int bin = histogram.first; bin < weak_end; ++bin)
        weak += histogram.counts[bin];
    weak = 4096 * weak / histogram.total;
    const int doubt = std::min(gaussian_doubt(spread), weak / 2 + weak * weak / 128) * 9 / 8;
    // An eighth more, since LLRs that are too small decode a little more slowly.
    return static_cast<int>(full_clarity * std::min(doubt / (4096 * (1 - claimed)), 1.0));
}

/// The scale stays a normal number, with room for the decoder's steps.
int allowed(int bin) { return std::clamp(bin, bins_per_octave, 250 * bins_per_octave); }

float value_of(int bin)
{
    const uint32_t bits = static_cast<uint32_t>(bin) << bin_shift;
    float value = 0;
    std::memcpy(&value, &bits, sizeof bits);
    return value;
}

LlrScale scale_from(const Histogram& histogram, const HistogramKernels& kernels, double rate)
{
    if (histogram.total == 0)
        return {};
    rate = std::min(rate * histogram.samples / histogram.total, 1.0);
    const double claimed = std::min(rate + rate * (1 - rate) / 2, 0.98);
    const double wanted = claimed * one_bit * histogram.total;
    int low = allowed(2 * bin_of_one + no_information - histogram.last);
    int high = allowed(2 * bin_of_one + full_information - histogram.first);
    const BinTables& tables = bin_tables();
    while (low < high) {
        const int middle = (low + high) / 2;
        const int is_enough = kernels.weigh(histogram, &tables.information[middle]) >= wanted;
        // No branch, since it would be guessed wrongly every other time.
        high -= is_enough * (high - middle);
        low += (1 - is_enough) * (middle + 1 - low);
    }
    return {value_of(low), clarity_of(histogram, kernels, low, claimed)};
}

/// How many magnitudes lie below the lowest valley of the histogram, or 0 without one.
int weak_group_size(const Histogram& histogram)
{
    // A little over 3 times, so the levels 1 and 3 of a coarse quantiser make no valley.
    constexpr int valley_bins = 26;
    static_assert(valley_bins <= Histogram::padding);
    // Smaller groups come about by chance.
    const int least_group = std::max(24, histogram.total / 8);
    int weak = 0;
    for (int bin = histogram.first; bin <= histogram.last; ++bin) {
        weak += histogram.counts[bin];
        const int16_t* const above = &histogram.counts[bin + 1];
        const int valley = std::accumulate(above, above + valley_bins, 0);
        if (std::min(weak, histogram.total - weak - valley) >= std::max(least_group, 3 * valley))
            return weak;
    }
    return 0;
}

std::optional<float> weak_scale_from(const Histogram& histogram, double rate)
{
    const int weak = histogram.total > 0 ? weak_group_size(histogram) : 0;
    if (weak == 0)
        return {};
    int median = histogram.first;
    for (int seen = histogram.counts[median]; seen <= weak / 2;)
        seen += histogram.counts[++median];
    // The group's median becomes an LLR of 2.
    const float factor = value_of(allowed(2 * bin_of_one + bins_per_octave - median));
    if (factor < 2 * scale_from(histogram, histogram_kernels(), rate).factor)
        return {};
    return factor;
}

} // namespace

LlrScale survey_llrs(const float* llr, size_t count, double rate)
{
    const HistogramKernels& kernels = histogram_kernels();
    Histogram histogram;
    kernels.of_floats(llr, count, sampling_stride(count), histogram);
    return scale_from(histogram, kernels, rate);
}

LlrScale survey_llrs(const int8_t* llr, size_t count, double rate)
{
    const HistogramKernels& kernels = histogram_kernels();
    Histogram histogram;
    kernels.of_bytes(llr, count, sampling_stride(count), histogram);
    return scale_from(histogram, kernels, rate);
}

std::optional<float> scale_for_weak_group(const float* llr, size_t count, double rate)
{
    Histogram histogram;
    histogram_kernels().of_floats(llr, count, sampling_stride(count), histogram);
    return weak_scale_from(histogram, rate);
}

std::optional<float> scale_for_weak_group(const int8_t* llr, size_t count, double rate)
{
    Histogram histogram;
    histogram_kernels().of_bytes(llr, count, sampling_stride(count), histogram);
    return weak_scale_from(histogram, rate);
}

float estimate_llr_scale(const float* llr, size_t count, double rate)
{
    return survey_llrs(llr, count, rate).factor;
}

} // namespace gr::nr_ldpc
