#include "codec/pin_search.h"

#include "kernels/quantised.h"

#include <algorithm>
#include <climits>
#include <cstdlib>

namespace gr::nr_ldpc
{

PinSearch::PinSearch(const Graph& graph) : graph_(graph), votes_(graph.k), was_pinned_(graph.k)
{
    pins_.reserve(most_pins);
}

void PinSearch::start(const int8_t* posteriors)
{
    std::fill(votes_.begin(), votes_.end(), 0);
    vote(posteriors);
    pinned_count_ = graph_.k;
}

void PinSearch::vote(const int8_t* posteriors)
{
    for (int bit = 0; bit < graph_.k; ++bit)
        votes_[bit] += posteriors[graph_.message_position(bit)];
}

void PinSearch::next_round(int attempts)
{
    const int k = graph_.k;
    if (2 * pinned_count_ >= k) {
        was_pinned_.assign(k, false);
        pinned_count_ = 0;
    }
    pins_.clear();
    is_blind_ = false;
    for (; pinned_count_ < k && (pins_.empty() || 1 << pins_.size() < attempts); ++pinned_count_) {
        int weakest = 0, least = INT_MAX;
        for (int bit = 0; bit < k; ++bit) {
            // A punctured bit has the most checks, so pinning it tells the most.
            const int weight = graph_.is_punctured[graph_.message_position(bit) / graph_.z] ? 4 : 7;
            if (const int sureness = std::abs(votes_[bit]) * weight;
                sureness < least && !was_pinned_[bit]) {
                least = sureness;
                weakest = bit;
            }
        }
        pins_.push_back(graph_.message_position(weakest));
        was_pinned_[weakest] = true;
        is_blind_ |= least == 0;
    }
}

void PinSearch::pin(int attempt, int8_t* channel) const
{
    for (size_t index = 0; index < pins_.size(); ++index)
        channel[pins_[index]] = (attempt >> index & 1) != 0 ? -channel_limit : channel_limit;
}

} // namespace gr::nr_ldpc
