#pragma once

#include "codec/contest.h"
#include "codec/generator.h"

#include <array>

namespace gr::nr_ldpc
{

/// The search by ordered statistics (Fossorier and Lin, 1995), with the matching of Valembois and
/// Fossorier (2004). The Numba reference, eight_bit/ordered_statistics.py, states which words it
/// tries.
class OrderedStatistics
{
public:
    static bool fits(const Graph& graph);

    OrderedStatistics(const Graph& graph, const Crc* crc);

    /// Begins a frame. Both must last until its searches end.
    void start(const int8_t* channel, Contest& contest);
    /// Enters the words near these posteriors. Returns whether one of them took the lead.
    bool search(const int8_t* posteriors);
    /// Of the last word that took the lead.
    bool is_one(int position) const { return (leader_[position / 64] >> position % 64 & 1) != 0; }

private:
    /// What some flips change: the judges, one in each bit, and the discrepancy of the pivots.
    struct Effect {
        uint64_t judges;
        int cost;

        Effect operator+(Effect other) const { return {judges ^ other.judges, cost + other.cost}; }
    };
    /// The discrepancy of any pattern of 64 bits, which must be set from the lowest up.
    struct Weights {
        void set(int bit, int size);
        int of(uint64_t bits) const;

        std::array<std::array<int16_t, 256>, 8> by_byte{};
    };
    /// Indices into `flips_`, or -1.
    using Flips = std::array<int, 4>;
    struct Pair {
        Effect effect;
        int16_t first, second;
        int next;
    };

    void sort_positions(const int8_t* posteriors);
    void prepare(const int8_t* posteriors);
    void consider(Effect effect, Flips flips);
    void enter(Flips flips);
    void match();

    const Graph& graph_;
    Generator generator_;
    std::vector<int> order_, pivot_rows_, others_;
    /// The word that has the posteriors' signs at the pivots, and the channel's own signs.
    std::vector<uint64_t> start_, received_, word_, leader_;
    std::vector<Weights> word_weights_;
    /// Of that word: the judges that contradict the channel, and the discrepancy of its pivots.
    Effect unflipped_{};
    /// The judges at which it contradicts the posteriors.
    uint64_t disbelieved_ = 0;
    int judge_count_ = 0, most_judged_ = 0;
    Weights judge_weights_;
    std::vector<uint64_t> judges_of_row_, is_weak_;
    /// From the surest pivot to the weakest.
    std::vector<Effect> flips_;
    std::vector<Pair> pairs_;
    std::vector<int> boxes_;
    std::vector<uint8_t> message_;
    const int8_t* channel_ = nullptr;
    Contest* contest_ = nullptr;
    bool has_led_ = false;
};

} // namespace gr::nr_ldpc
