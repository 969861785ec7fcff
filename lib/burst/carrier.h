// Carrier recovery and noise estimation from the symbols that the receiver knows.
#pragma once

#include "burst/format.h"

namespace gr::nr_ldpc::burst
{

struct KnownSymbol {
    int index;
    /// Of unit magnitude.
    Sample value;
};

/// Gain and phase count as constant over a stretch of this many symbols.
constexpr int stretch_symbols = payload_pilot_period;

/// The carrier offset that is left, in cycles a symbol, if it is under 1.5 cycles over all symbols.
double residual_frequency(const std::vector<Sample>& symbols,
                          const std::vector<KnownSymbol>& known);

/// Removes a carrier offset. The first symbol keeps its phase.
void derotate(std::vector<Sample>& symbols, double frequency);

/// The channel's complex gain along a burst. It averages over as long a time as predicts the known
/// symbols best: the whole burst on a steady channel, less under phase noise or fading.
struct GainTrack {
    GainTrack() = default;
    GainTrack(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known);

    Sample at(int index) const { return gains[index / stretch_symbols]; }

    std::vector<Sample> gains;
    /// The mean power of the signal, and that of noise and interference.
    double signal = 0, noise = 0;
};

} // namespace gr::nr_ldpc::burst
