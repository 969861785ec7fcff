#include "framing/marker_search.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{

MarkerSearch::MarkerSearch(const std::vector<uint8_t>& marker)
{
    for (const uint8_t bit : marker)
        signs_.push_back(bit != 0 ? 1 : -1);
}

void MarkerSearch::append(const float* symbols, size_t count)
{
    // The sum of a marker's squares must be finite too.
    constexpr float largest = 1e17F;
    symbols_.resize(symbols_.size() + count);
    std::transform(symbols, symbols + count, symbols_.end() - count, [=](float symbol) {
        return symbol == symbol ? std::min(std::max(symbol, -largest), largest) : 0;
    });
}

void MarkerSearch::forget_before(int64_t place)
{
    // Only now and then, since it moves the rest.
    if (const int64_t count = std::min(place, end()) - first_; 2 * count > end() - first_) {
        symbols_.erase(symbols_.begin(), symbols_.begin() + count);
        first_ += count;
    }
}

float MarkerSearch::fit(int64_t place) const
{
    if (place < first_ || place + static_cast<int64_t>(signs_.size()) > end())
        return 0;
    const float* symbol = symbols_at(place);
    float sum = 0, energy = 0;
    for (const float sign : signs_) {
        sum += sign * *symbol;
        energy += *symbol * *symbol;
        ++symbol;
    }
    return energy > 0 ? sum / std::sqrt(energy) : 0;
}

const float* MarkerSearch::fits(int64_t first, int count)
{
    const auto held = static_cast<int64_t>(fits_.size());
    const int64_t stale = first < first_fit_ ? held : std::min(first - first_fit_, held);
    fits_.erase(fits_.begin(), fits_.begin() + stale);
    first_fit_ = first;
    // Side by side, so that the compiler can use vectors.
    constexpr int side_by_side = 32;
    while (static_cast<int>(fits_.size()) < count) {
        const int64_t place = first + static_cast<int64_t>(fits_.size());
        if (place < first_ || place + side_by_side + static_cast<int64_t>(signs_.size()) > end()) {
            fits_.push_back(fit(place));
            continue;
        }
        float sums[side_by_side] = {}, energies[side_by_side] = {};
        const float* symbols = symbols_at(place);
        for (const float sign : signs_) {
            for (int lane = 0; lane < side_by_side; ++lane) {
                sums[lane] += sign * symbols[lane];
                energies[lane] += symbols[lane] * symbols[lane];
            }
            ++symbols;
        }
        for (int lane = 0; lane < side_by_side; ++lane)
            fits_.push_back(energies[lane] > 0 ? sums[lane] / std::sqrt(energies[lane]) : 0);
    }
    return fits_.data();
}

} // namespace gr::nr_ldpc
