// Each band's likely starts come from a cheap test. Only those are correlated with the preamble at
// every offset in the band.
#include "burst/detect/detector.h"

#include "base/require.h"
#include "burst/detect/lag_scores.h"
#include "burst/dsp/numerics.h"

#include <array>

namespace gr::nr_ldpc::burst
{
namespace
{

// Noise passes this a few times in 100,000 symbols of the default search.
constexpr float strength_threshold = 14;
constexpr int peak_search_samples = 16;

bool is_weaker(const Detection& left, const Detection& right)
{
    return left.strength < right.strength;
}

} // namespace

Detector::Detector(double max_carrier_offset)
{
    const double range =
        2 * require_range("max_carrier_offset", max_carrier_offset, 0.0, widest_search);
    const int count =
        std::max(1, static_cast<int>(std::ceil(range / SearchBand::max_width - 0.01)));
    for (int band = 0; band < count; ++band)
        bands_.emplace_back(range * ((band + 0.5) / count - 0.5), range / count);
}

void Detector::advance(const Stream<Sample>& input, int64_t occupied_until)
{
    notch_.advance(input, notched_);
    const int64_t oldest = candidates_.empty() ? scored_ : candidates_.front().position;
    for (SearchBand& band : bands_) {
        band.samples().forget_before(oldest - 1);
        band.advance(notched_);
    }
    notched_.forget_before(bands_[0].samples().end() - SearchBand::history);
    score(occupied_until);
}

void Detector::score(int64_t occupied_until)
{
    const int64_t end = bands_[0].samples().end() - 2 * preamble_symbols - peak_search_samples;
    while (scored_ < end) {
        const bool thorough = scored_ >= occupied_until;
        const int64_t stop = thorough ? end : std::min(end, occupied_until);
        const size_t count = std::min<int64_t>(stop - scored_, max_scored_positions);
        const size_t old = candidates_.size();
        for (size_t band = 0; band < bands_.size(); ++band)
            for (const int start :
                 likely_starts(bands_[band].samples().at(scored_), count, thorough))
                candidates_.push_back({scored_ + start, band});
        std::sort(candidates_.begin() + old, candidates_.end(),
                  [](Candidate left, Candidate right) { return left.position < right.position; });
        scored_ += count;
    }
}

Detection Detector::strongest_from(int64_t first)
{
    std::optional<Detection> best;
    for (const SearchBand& band : bands_) {
        std::array<Detection, peak_search_samples + 2> all{};
        for (size_t index = 0; index < all.size(); ++index)
            all[index] = band.correlate(first + static_cast<int64_t>(index) - 1, fft_);
        const auto peak = std::max_element(all.begin() + 1, all.end() - 1, is_weaker);
        if (best && !is_weaker(*best, *peak))
            continue;
        best = *peak;
        best->position += peak_offset(std::sqrt(peak[-1].strength), std::sqrt(peak->strength),
                                      std::sqrt(peak[1].strength));
    }
    return *best;
}

std::optional<Detection> Detector::find(int64_t begin, int64_t end)
{
    while (!candidates_.empty() && candidates_.front().position < end) {
        const auto [position, band] = candidates_.front();
        candidates_.pop_front();
        if (position < begin ||
            bands_[band].correlate(position, fft_).strength <= strength_threshold)
            continue;
        // At the far end it may be only the flank of a peak, which has candidates of its own.
        if (const Detection peak = strongest_from(position);
            peak.position < position + peak_search_samples - 3)
            return peak;
    }
    return {};
}

} // namespace gr::nr_ldpc::burst
