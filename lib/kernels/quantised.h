// What the two 8-bit engines share. Here a positive value means bit 0, as in the paper.
#pragma once

#include "code/graph.h"
#include "kernels/aligned.h"
#include "kernels/target.h"

#include <hwy/base.h>

#include <array>
#include <cstdint>

namespace gr::nr_ldpc
{

constexpr int steps_per_llr = 6;
// Two messages can overturn any channel value.
constexpr int channel_limit = 63;
constexpr int8_t known_zero = 127;

/// One bit for each frame that an engine holds side by side.
using Lanes = uint64_t;

template <typename Action>
void for_each_lane(Lanes lanes, Action action)
{
    for (; lanes != 0; lanes &= lanes - 1)
        action(static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(lanes)));
}

enum class CheckRule {
    min_sum,
    /// A tangent to the box-plus in small checks, and A-Min* in large ones.
    fast,
    /// A-Min* in all checks. Unlike the tangent, it never rounds the sign of weak LLRs away.
    careful
};

/// A layer's kernels. One may take over from another in the middle of a frame.
template <typename Update>
struct LayerKernels {
    std::array<std::array<Update, 2>, 3> by_rule{};

    Update operator()(CheckRule rule, bool is_first) const
    {
        return by_rule[static_cast<int>(rule)][is_first];
    }
};

/// The witness layer's first checks contradict a word if their parity bits add up to less than
/// this. True LLRs do that to the right word less than once in e^16 frames.
constexpr int witness_checks = 32, witness_limit = -16 * steps_per_llr;

} // namespace gr::nr_ldpc
