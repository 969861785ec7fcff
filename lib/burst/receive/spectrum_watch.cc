#include "burst/receive/spectrum_watch.h"

#include "burst/dsp/numerics.h"

#include <numeric>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int frame_symbols = 64;
// One frame in so many is looked at, and so many of those make a glimpse: about one short burst.
constexpr int frame_spacing = 2, glimpse_frames = 4;
// 4 dB over the floor, or more where few frames leave the spectrum rough.
float least_height(int frames) { return 2.5F + 24.0F / frames; }

/// Hann's window squared, for skirts that fall fast beside strong DC. The bins add up to the power.
std::vector<float> steep_window(int size)
{
    std::vector<float> window = hann_window(size);
    for (float& weight : window)
        weight *= weight;
    const double energy = std::inner_product(window.begin(), window.end(), window.begin(), 0.0);
    for (float& weight : window)
        weight /= std::sqrt(energy * size);
    return window;
}

} // namespace

void SpectrumWatch::Average::add(const Average& other)
{
    bins.resize(other.bins.size());
    std::transform(bins.begin(), bins.end(), other.bins.begin(), bins.begin(), std::plus());
    frames += other.frames;
}

std::vector<float> SpectrumWatch::Average::smoothed() const
{
    const int size = static_cast<int>(bins.size());
    const auto ranked = [size](const std::vector<float>& values, int reach, double share) {
        std::vector<float> result(size), near(2 * reach + 1);
        for (int bin = 0; bin < size; ++bin) {
            for (int offset = -reach; offset <= reach; ++offset)
                near[offset + reach] = values[(bin + offset + size) % size];
            result[bin] = quantile(near, share);
        }
        return result;
    };
    // The greatest of the least takes away every narrow peak, and leaves a wide one as it is.
    return ranked(ranked(ranked(bins, 3, 0.5), 7, 0), 7, 0.99);
}

SpectrumWatch::SpectrumWatch(double samples_per_symbol)
    : samples_per_symbol_(samples_per_symbol),
      periodogram_(steep_window(frame_symbols * static_cast<int>(std::ceil(samples_per_symbol))))
{
}

void SpectrumWatch::push(const Sample* samples, size_t count, bool in_burst)
{
    const int size = periodogram_.size();
    while (count) {
        const int within = static_cast<int>(position_ % size);
        if (within == 0)
            is_looking_ = position_ / size % (in_burst ? 4 * frame_spacing : frame_spacing) == 0;
        const size_t taken = std::min<size_t>(count, size - within);
        if (is_looking_)
            periodogram_.take(samples, within, taken);
        samples += taken;
        count -= taken;
        position_ += taken;
        if (is_looking_ && position_ % size == 0)
            add_frame();
    }
    weigh(2);
}

void SpectrumWatch::add_frame()
{
    periodogram_.add_to(current_.bins);
    if (++current_.frames < glimpse_frames)
        return;
    std::vector<float>& bins = current_.bins;
    std::rotate(bins.begin(), bins.begin() + periodogram_.size() / 2, bins.end());
    all_.add(current_);
    recent_.push_back(std::move(current_));
    current_ = {};
}

void SpectrumWatch::weigh(size_t keep)
{
    for (; recent_.size() > keep; recent_.pop_front()) {
        const Average& average = recent_.front();
        // Rare bursts would vanish in a mean over all the time. The power is summed over square
        // roots, so that a strong tone does not hide a weaker, wider signal.
        float power = 0;
        for (const float bin : average.bins)
            power += std::sqrt(bin);
        if (power > 1.25F * loudest_power_) {
            loudest_ = {};
            loudest_power_ = power;
        }
        if (1.25F * power > loudest_power_)
            loudest_.add(average);
    }
}

void SpectrumWatch::clear()
{
    all_ = loudest_ = {};
    loudest_power_ = 0;
}

std::optional<double> SpectrumWatch::noise_floor() const
{
    if (!all_.frames)
        return {};
    const auto middle = all_.bins.begin() + periodogram_.size() / 2;
    const float bin = quantile({middle - frame_symbols, middle + frame_symbols}, 0.15);
    return 1.0 * bin / all_.frames * periodogram_.size();
}

std::optional<Occupied> SpectrumWatch::strongest() const
{
    if (!loudest_.frames)
        return {};
    const std::vector<float> bins = loudest_.smoothed();
    const int size = static_cast<int>(bins.size());
    const int peak = static_cast<int>(std::max_element(bins.begin(), bins.end()) - bins.begin());
    const float floor = quantile(bins, 0.15);
    const auto at = [&](int bin) { return bins[(bin + 2 * size) % size]; };

    // A root-raised-cosine spectrum is one symbol rate wide at half its height. The peak overstates
    // that height, so the edges are looked for a second time.
    float top = bins[peak];
    int low = 0, high = 0;
    for (int pass = 0; pass < 2; ++pass) {
        const float edge = (top + floor) / (pass == 0 ? 3 : 2);
        for (low = peak; low > peak - size / 2 - frame_symbols && at(low - 1) > edge;)
            --low;
        for (high = peak; high < low + size - 1 && at(high + 1) > edge;)
            ++high;
        std::vector<float> inside;
        for (int bin = low; bin <= high; ++bin)
            inside.push_back(at(bin));
        top = quantile(inside, 0.6);
    }
    const double bin_width = samples_per_symbol_ / size, width = (high - low + 1) * bin_width;
    // What fills most of the band is noise that the radio's own filter has shaped.
    if (!(top > least_height(loudest_.frames) * floor) || width > 0.7 * samples_per_symbol_ ||
        width < 0.3)
        return {};
    const double centre = std::remainder((low + high - size) / 2.0, size) * bin_width;
    return Occupied{centre, width, decibels(top) - decibels(floor)};
}

} // namespace gr::nr_ldpc::burst
