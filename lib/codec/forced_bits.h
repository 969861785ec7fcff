#pragma once

#include "code/graph.h"

#include <cstdint>

namespace gr::nr_ldpc
{

/// Which bits the retries of a frame force. A round forces the four bits that the attempts so far
/// have least agreed on, in all sixteen ways. One of those is right, and often tips the frame over.
class ForcedBits
{
public:
    static constexpr int most_bits = 4, round_size = 1 << most_bits;

    explicit ForcedBits(const Graph& graph);

    /// Begins with the posteriors of the attempt that failed.
    void start(const int8_t* posteriors);
    /// Takes in those of a retry whose checks never held.
    void vote(const int8_t* posteriors);
    /// Chooses the bits for a round of so many attempts.
    void next_round(int attempts);
    /// Forces them in the way of one attempt.
    void force(int attempt, int8_t* channel) const;
    /// Whether a round of so many attempts leaves out a way to force bits of which nothing is
    /// known.
    bool guesses(int attempts) const { return is_blind_ && attempts < 1 << positions_.size(); }

private:
    const Graph& graph_;
    /// For each bit of the message, the sum of its posteriors.
    std::vector<int> votes_;
    std::vector<bool> was_forced_;
    std::vector<int> positions_;
    int forced_count_ = 0;
    bool is_blind_ = false;
};

} // namespace gr::nr_ldpc
