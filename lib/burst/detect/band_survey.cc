#include "burst/detect/band_survey.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int least_frame_symbols = 32, glimpse_symbols = 256;
constexpr int cells_in_a_symbol_rate = 8;
// In cells from a hump's middle: its top ends, and the floor beside it begins and ends.
constexpr int top_reach = 3, flank_begin = 5, flank_cells = 4;
// The tuner's filter takes no more than this off a strong neighbour.
constexpr float dynamic_range = 1e-5F;

int frame_size(double samples_per_symbol)
{
    return 1 << static_cast<int>(std::ceil(std::log2(least_frame_symbols * samples_per_symbol)));
}

/// Of `count` values, with 0 for the least. A low rank is deaf to tones.
template <int Rank>
float ranked(const float* values, int count)
{
    // This has no branch, which noise would make unforeseeable.
    std::array<float, Rank + 1> least{};
    least.fill(std::numeric_limits<float>::infinity());
    for (int index = 0; index < count; ++index) {
        float value = values[index];
        for (float& kept : least) {
            const float lower = std::min(kept, value);
            value = std::max(kept, value);
            kept = lower;
        }
    }
    return least.back();
}

} // namespace

BandSurvey::BandSurvey(double samples_per_symbol)
    : samples_per_symbol_(samples_per_symbol),
      periodogram_(hann_window(frame_size(samples_per_symbol))),
      frames_in_a_glimpse_(
          std::lround(2 * glimpse_symbols * samples_per_symbol / periodogram_.size())),
      earlier_(periodogram_.size()), current_(periodogram_.size())
{
}

std::vector<std::vector<Hump>> BandSurvey::push(const Sample* samples, size_t count, bool is_busy)
{
    std::vector<std::vector<Hump>> looks;
    waiting_.insert(waiting_.end(), samples, samples + count);
    size_t first = 0;
    for (; first + periodogram_.size() <= waiting_.size(); first += periodogram_.size() / 2) {
        if (is_looking_) {
            periodogram_.take(&waiting_[first], 0, periodogram_.size());
            periodogram_.add_to(current_);
        }
        if (++frames_ % frames_in_a_glimpse_)
            continue;
        if (is_looking_) {
            // One glimpse alone is too rough.
            if (frames_ > frames_in_a_glimpse_)
                looks.push_back(humps());
            std::swap(earlier_, current_);
            std::fill(current_.begin(), current_.end(), 0);
        }
        is_looking_ = !is_busy || frames_ / frames_in_a_glimpse_ % 4 == 0;
    }
    waiting_.erase(waiting_.begin(), waiting_.begin() + first);
    return looks;
}

std::vector<Hump> BandSurvey::humps() const
{
    const int64_t size = periodogram_.size();
    const int count = static_cast<int>(std::lround(cells_in_a_symbol_rate * samples_per_symbol_));
    // The spectrum is a circle, so each end is continued with the other.
    constexpr int margin = flank_begin + flank_cells;
    std::vector<float> padded(count + 2 * margin);
    float* cells = &padded[margin];
    for (int cell = -margin; cell < count + margin; ++cell) {
        const int64_t place = (cell + count) % count;
        const int64_t begin = place * size / count, end = (place + 1) * size / count;
        for (int64_t bin = begin; bin < end; ++bin)
            cells[cell] += earlier_[bin] + current_[bin];
        cells[cell] /= static_cast<float>(end - begin);
    }
    const float least = dynamic_range * *std::max_element(padded.begin(), padded.end());
    // A wider band has more places at which noise may pass.
    const float threshold = 1.25F + 0.02F * std::log(static_cast<float>(count));

    std::vector<float> heights(count);
    for (int cell = 0; cell < count; ++cell) {
        const float top = ranked<2>(&cells[cell - top_reach], 2 * top_reach + 1);
        const float above = std::max(ranked<1>(&cells[cell + flank_begin], flank_cells), least);
        if (top > threshold * above)
            heights[cell] =
                top / std::max(ranked<1>(&cells[cell - margin + 1], flank_cells), above);
    }

    // A strong signal passes at several cells in a row. Its middle is their centre of weight.
    std::vector<Hump> found;
    const auto gap = std::min_element(heights.begin(), heights.end()) - heights.begin();
    double weights = 0, moment = 0;
    float highest = 0;
    for (auto cell = gap + 1; cell <= gap + count; ++cell) {
        if (const float height = heights[cell % count]; height > threshold) {
            weights += std::log(height);
            moment += std::log(height) * (cell + 0.5);
            highest = std::max(highest, height);
        } else if (weights > 0) {
            const double turns = moment / weights / count - 0.5 / size;
            found.push_back({std::remainder(turns, 1) * samples_per_symbol_, highest});
            weights = moment = highest = 0;
        }
    }
    std::sort(found.begin(), found.end(),
              [](const Hump& left, const Hump& right) { return left.height > right.height; });
    return found;
}

} // namespace gr::nr_ldpc::burst
