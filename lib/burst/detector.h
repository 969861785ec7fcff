// Finds preambles at two samples a symbol, whatever the gain, the phase and the carrier offset.
#pragma once

#include "burst/format.h"

namespace gr::nr_ldpc::burst
{

struct Detection {
    /// The sample at which the first symbol peaks.
    double position;
    /// In cycles a symbol.
    double frequency;
    /// The correlation's power over the samples' energy: about 1 for noise, and at most 128.
    float strength;
};

/// The first preamble that starts in [begin, end), or the strongest path just behind it. Reads from
/// sample begin - 1 to sample end + 2 * preamble_symbols + 16.
std::optional<Detection> find_preamble(const Sample* samples, size_t begin, size_t end);

} // namespace gr::nr_ldpc::burst
