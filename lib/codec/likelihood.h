// How well a codeword explains a frame's 8-bit channel values. The same on every CPU.
#pragma once

#include "code/graph.h"
#include "kernels/quantised.h"

#include <array>
#include <cstdint>

namespace gr::nr_ldpc
{

/// The summed magnitudes of the values that contradict the codeword of some posteriors, which must
/// satisfy the deciding layers. The least is the likeliest.
int discrepancy(const Graph& graph, const int8_t* posteriors, const int8_t* channel);

/// Whether a word fits a frame better than noise would fit any of 2^`free_bits` words, but for a
/// chance of `false_alarm`. It holds for any noise whose signs are independent and even.
class NoiseTest
{
public:
    NoiseTest(const Graph& graph, int free_bits, double false_alarm);

    /// Returns false if the values claim to carry hardly as much information as a message has.
    bool start(const int8_t* channel);
    /// By Chernoff's bound, which is quick, and about 30 times too strict.
    bool passes_easily(int discrepancy) const { return discrepancy <= easy_; }
    bool passes(int discrepancy);

private:
    const Graph& graph_;
    /// For one random word. On a long code it is 0, and only the bound is used.
    double allowed_chance_;
    /// Its information, in 4096ths of a bit.
    int needed_;
    /// How many channel values have each size.
    std::array<int, channel_limit + 1> counts_{};
    int easy_ = -1;
    std::vector<double> chances_, next_;
};

} // namespace gr::nr_ldpc
