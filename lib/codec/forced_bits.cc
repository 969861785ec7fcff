#include "codec/forced_bits.h"

#include "kernels/quantised.h"

#include <algorithm>
#include <climits>
#include <cstdlib>

namespace gr::nr_ldpc
{

ForcedBits::ForcedBits(const Graph& graph) : graph_(graph), votes_(graph.k), was_forced_(graph.k)
{
    positions_.reserve(most_bits);
}

void ForcedBits::start(const int8_t* posteriors)
{
    std::fill(votes_.begin(), votes_.end(), 0);
    vote(posteriors);
    forced_count_ = graph_.k;
}

void ForcedBits::vote(const int8_t* posteriors)
{
    for (int bit = 0; bit < graph_.k; ++bit)
        votes_[bit] += posteriors[graph_.message_position(bit)];
}

void ForcedBits::next_round(int attempts)
{
    const int k = graph_.k;
    if (2 * forced_count_ >= k) {
        was_forced_.assign(k, false);
        forced_count_ = 0;
    }
    positions_.clear();
    is_blind_ = false;
    for (; forced_count_ < k && (positions_.empty() || 1 << positions_.size() < attempts);
         ++forced_count_) {
        int weakest = 0, least = INT_MAX;
        for (int bit = 0; bit < k; ++bit) {
            // A punctured bit has the most checks, so forcing it tells the most.
            const int weight = graph_.is_punctured[graph_.message_position(bit) / graph_.z] ? 4 : 7;
            if (const int sureness = std::abs(votes_[bit]) * weight;
                sureness < least && !was_forced_[bit]) {
                least = sureness;
                weakest = bit;
            }
        }
        positions_.push_back(graph_.message_position(weakest));
        was_forced_[weakest] = true;
        is_blind_ |= least == 0;
    }
}

void ForcedBits::force(int attempt, int8_t* channel) const
{
    for (size_t index = 0; index < positions_.size(); ++index)
        channel[positions_[index]] = (attempt >> index & 1) != 0 ? -channel_limit : channel_limit;
}

} // namespace gr::nr_ldpc
