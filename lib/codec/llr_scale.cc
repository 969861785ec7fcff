#include "codec/llr_scale.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>

namespace gr::nr_ldpc
{
namespace
{

// The top bits of a float are its logarithm, in 16ths of an octave: its bin.
constexpr int bin_shift = 19, bins_per_octave = 16;
constexpr int bin_of_one = 127 * bins_per_octave, bin_of_infinity = 255 * bins_per_octave;
constexpr int one_bit = 1024;
// Outside these bins, relative to 1, the information rounds to none or to one bit.
constexpr int no_information = -5 * bins_per_octave, full_information = 4 * bins_per_octave;

/// The information in an LLR, by the sum of the bins of its two factors.
const std::array<int16_t, 2 * bin_of_infinity>& information_table()
{
    static const auto table = [] {
        std::array<int16_t, 2 * bin_of_infinity> values{};
        std::fill(values.begin() + 2 * bin_of_one, values.end(), one_bit);
        for (int bin = no_information; bin < full_information; ++bin) {
            const double p = 1 / (1 + std::exp(std::exp2((bin + 2.0) / bins_per_octave)));
            values[2 * bin_of_one + bin] =
                std::lround(one_bit * (1 + p * std::log2(p) + (1 - p) * std::log2(1 - p)));
        }
        return values;
    }();
    return table;
}

/// A stride that meets every bit of a symbol equally often.
size_t sampling_stride(size_t count)
{
    size_t stride = std::max({size_t{1}, std::min<size_t>(count / 256, 47), count / 8192});
    while (std::gcd(stride, size_t{30}) != 1)
        --stride;
    return stride;
}

template <typename T>
float estimate(const T* llr, size_t count, double rate)
{
    std::array<int16_t, bin_of_infinity + 1> histogram{};
    int samples = 0, sent = 0, first = bin_of_infinity, last = 0;
    for (size_t i = 0, stride = sampling_stride(count); i < count; i += stride, ++samples) {
        const float size = std::abs(static_cast<float>(llr[i]));
        if (!(size > 0))
            continue;
        uint32_t bits = 0;
        std::memcpy(&bits, &size, sizeof bits);
        const int bin = static_cast<int>(bits >> bin_shift);
        ++histogram[bin];
        ++sent;
        first = std::min(first, bin);
        last = std::max(last, bin);
    }
    if (sent == 0)
        return 1;

    rate = std::min(rate * samples / sent, 1.0);
    const double wanted = std::min(rate + rate * (1 - rate) / 2, 0.98) * one_bit * sent;
    // The scale stays a normal number, with room for the decoder's steps.
    const auto allowed = [](int bin) {
        return std::clamp(bin, bins_per_octave, 250 * bins_per_octave);
    };
    int low = allowed(2 * bin_of_one + no_information - last);
    int high = allowed(2 * bin_of_one + full_information - first);
    const int16_t* const information = information_table().data();
    while (low < high) {
        const int middle = (low + high) / 2;
        int total = 0;
        for (int bin = first; bin <= last; ++bin)
            total += histogram[bin] * information[middle + bin];
        if (total >= wanted)
            high = middle;
        else
            low = middle + 1;
    }
    const uint32_t bits = static_cast<uint32_t>(low) << bin_shift;
    float scale = 0;
    std::memcpy(&scale, &bits, sizeof scale);
    return scale;
}

} // namespace

float estimate_llr_scale(const float* llr, size_t count, double rate)
{
    return estimate(llr, count, rate);
}

float estimate_llr_scale(const int8_t* llr, size_t count, double rate)
{
    return estimate(llr, count, rate);
}

} // namespace gr::nr_ldpc
