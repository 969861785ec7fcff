#include "codec/llr_scale.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>
#include <type_traits>

namespace gr::nr_ldpc
{
namespace
{

/// The scale stays a normal number, with room for the decoder's steps.
constexpr int lowest_bin = bins_per_octave, highest_bin = 250 * bins_per_octave;

float value_of(int bin)
{
    const uint32_t bits = static_cast<uint32_t>(bin) << bin_shift;
    float value = 0;
    std::memcpy(&value, &bits, sizeof bits);
    return value;
}

/// 0 for NaN.
int bin_of(float value)
{
    uint32_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    return std::isnan(value) ? 0 : static_cast<int>((bits & INT32_MAX) >> bin_shift);
}

std::optional<int> equivocation_by_spread(Moments moments, int count)
{
    // The variance over the squared mean, in 1024ths. No Gaussian channel spreads much further.
    constexpr int widest_gaussian = 680;
    const int64_t spread =
        int64_t{moments.squares} * 1024 * count / (int64_t{moments.sum} * moments.sum + 1) - 1024;
    if (spread > widest_gaussian)
        return {};
    // What a bit lacks on the Gaussian channel with that spread.
    constexpr std::array<int, 20> by_32nds = {0,    0,    1,    9,    41,   102,  193,
                                              312,  457,  625,  814,  1024, 1255, 1508,
                                              1787, 2098, 2455, 2891, 3559, 4093};
    const int place = static_cast<int>(std::clamp<int64_t>(spread, 0, 19 * 32 - 1));
    const int gaussian =
        (by_32nds[place / 32] * (32 - place % 32) + by_32nds[place / 32 + 1] * (place % 32)) / 32;
    // 16QAM has a wide spread even without noise, but then has no weak LLRs.
    const int weak = 4096 * moments.weak / count;
    // An eighth more, since LLRs that are too small decode a little more slowly.
    return std::min(gaussian, weak / 2 + weak * weak / 128) * 9 / 8;
}

} // namespace

template <typename In>
int ScaleFinder::take_sample(const In* llr, size_t length, double bits, Sample& sample)
{
    const auto runs_in = [](size_t count) {
        const size_t most = std::clamp<size_t>(count / 128, 16, Sample::most_runs);
        return static_cast<int>(std::min(count / Sample::run, most));
    };
    if (length >= Sample::run) {
        if constexpr (std::is_same_v<In, float>)
            kernels_->of_floats(llr, length, runs_in(length), sample);
        else
            kernels_->of_bytes(llr, length, runs_in(length), sample);
    }
    // Few LLRs, or few where the sample fell.
    if (length < Sample::run || 4 * sample.above_zero <= sample.taken) {
        gathered_.clear();
        std::copy_if(llr, llr + length, std::back_inserter(gathered_),
                     [](float value) { return bin_of(value) > 0; });
        gathered_.resize(length = std::max<size_t>(gathered_.size(), Sample::run));
        kernels_->of_floats(gathered_.data(), length, runs_in(length), sample);
    }
    const int count = sample.above_zero;
    const double rate = std::min(bits / length * sample.taken / std::max(count, 1), 1.0);
    const double needed = std::max(rate + rate * (1 - rate) * headroom_, rate * overhead_);
    const double wanted = std::min(needed, 0.98) * 255 * count;
    return static_cast<int>(wanted) + (static_cast<int>(wanted) < wanted);
}

/// The least bin that is enough.
int ScaleFinder::search(const Sample& sample, int wanted) const
{
    int low = lowest_bin - 1, high = highest_bin;
    for (int step = 2, bin = std::min(guess_, high - 1); high - low > 1; step *= 2) {
        const bool is_enough = kernels_->information(sample, bin) >= wanted;
        (is_enough ? high : low) = bin;
        const int stride = std::min(step, (high - low) / 2);
        bin = is_enough ? high - stride : low + stride;
    }
    return high;
}

LlrScale ScaleFinder::scale_at(const Sample& sample, int bin) const
{
    if (sample.above_zero == 0)
        return {};
    const auto lacking =
        equivocation_by_spread(kernels_->moments(sample, value_of(bin)), sample.above_zero);
    return {value_of(bin), lacking ? Evidence::spread : Evidence::none, lacking.value_or(0)};
}

template <typename In>
void ScaleFinder::find(const In* const* llr, size_t frames, size_t length, double bits,
                       LlrScale* scales)
{
    samples_.resize(
        std::max<size_t>(samples_.size(), frames < samples_at_once ? 1 : samples_at_once));
    size_t frame = 0;
    for (; frame + samples_at_once <= frames; frame += samples_at_once) {
        std::array<int, samples_at_once> wanted{}, bins{};
        for (int index = 0; index < samples_at_once; ++index)
            wanted[index] = take_sample(llr[frame + index], length, bits, samples_[index]);
        const int first = std::clamp(guess_ - bins_near / 2, lowest_bin, highest_bin - bins_near);
        bins.fill(first);
        kernels_->search_near(samples_.data(), wanted.data(), bins.data());
        for (int index = 0; index < samples_at_once; ++index) {
            const bool is_inside = bins[index] > first && bins[index] < first + bins_near - 1;
            guess_ = is_inside ? bins[index] : search(samples_[index], wanted[index]);
            scales[frame + index] = scale_at(samples_[index], guess_);
        }
    }
    for (; frame < frames; ++frame) {
        guess_ = search(samples_[0], take_sample(llr[frame], length, bits, samples_[0]));
        scales[frame] = scale_at(samples_[0], guess_);
    }
}

template void ScaleFinder::find(const float* const*, size_t, size_t, double, LlrScale*);
template void ScaleFinder::find(const int8_t* const*, size_t, size_t, double, LlrScale*);

Suspicions suspicions_about(const float* llr, size_t count)
{
    // A little over 3 times, so the levels 1 and 3 of a coarse quantiser make no valley.
    constexpr int valley_bins = 26;
    // How many magnitudes lie in each bin or below, zeros aside.
    std::array<int, bin_of_infinity + valley_bins + 1> below{};
    for (size_t index = 0; index < count; ++index)
        ++below[bin_of(llr[index])];
    below[0] = 0;
    std::partial_sum(below.begin(), below.end(), below.begin());
    const int total = below.back();
    const auto bin_above = [&](int rank) {
        return static_cast<int>(std::upper_bound(below.begin(), below.end(), rank) - below.begin());
    };
    Suspicions found;
    if (total == 0)
        return found;
    // Smaller groups come about by chance.
    const int least_group = std::max(24, total / 8), last = bin_above(total - 1);
    for (int bin = bin_above(0); bin < last && !found.weak_factor; ++bin) {
        const int weak = below[bin], valley = below[bin + valley_bins] - weak;
        // The group's median becomes an LLR of 2.
        if (std::min(weak, total - weak - valley) >= std::max(least_group, 3 * valley))
            found.weak_factor = value_of(std::clamp(
                2 * bin_of_one + bins_per_octave - bin_above(weak / 2), lowest_bin, highest_bin));
    }
    // Even under fading, hardly an LLR is eight times as large as seven in eight are.
    if (const int usual = bin_above(total - 1 - total / 8); last > usual + 3 * bins_per_octave)
        found.outlier_size = value_of(usual + 2 * bins_per_octave);
    return found;
}

} // namespace gr::nr_ldpc
