// The `adaptive` schedule: stored sequences of growing length, of which each frame takes one.
//
// A frame's load is the information that its LLRs lack, as a share of the parity bits that were
// sent. It is near 0 without noise, and at 1 the channel is at its capacity.
#pragma once

#include "code/graph.h"

namespace gr::nr_ldpc
{

constexpr int full_load = 1 << 16;

struct Rung {
    /// The highest load that the sequence is likely to decode.
    int load = 0;
    /// The sequence's budget, in sixteenths of a pass.
    int sixteenths = 0;
    /// The sequence; then a plain pass, which repeats while the frame is undecoded; and last an
    /// ending, which leaves the fewest errors at the limit.
    std::vector<int> layers{};
    int sequence_length = 0, ending_start = 0;
    /// The edge work that the plain passes must stay within.
    int plain_limit = 0;
    /// The edge work before which a stop test would hardly ever pass.
    int first_test = 0;
};

/// The rungs that fit in the limit, easiest first. There are none if the layers have gaps.
/// Without a CRC the sequences hear more of the layers that do not decide `ok`, which alone can
/// prevent a stop on a wrong word.
std::vector<Rung> ladder_for(const Graph& graph, int iterations, bool has_crc);

} // namespace gr::nr_ldpc
