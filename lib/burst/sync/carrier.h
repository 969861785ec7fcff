// Carrier recovery and noise estimation from the symbols that the receiver knows.
#pragma once

#include "burst/format.h"
#include "burst/sync/chirp.h"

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

/// The same with a ramp, if the phase strays by only a few cycles.
Chirp residual_chirp(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known);

/// The channel's complex gain along a burst. It averages over as long a time as predicts the known
/// symbols best: the whole burst on a steady channel, less under phase noise or fading.
struct GainTrack {
    GainTrack() = default;
    /// The gain and the noise may jump at each of the symbols `steps`.
    GainTrack(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known,
              const std::vector<int>& steps);

    Sample at(int index) const { return gains[index / stretch_symbols]; }

    /// For each stretch.
    std::vector<Sample> gains;
    std::vector<float> noises;
    /// The mean power of the signal, and that of noise and interference.
    double signal = 0, noise = 0;
    /// The weight of a stretch against its nearer neighbour's: 1 on a steady channel.
    double memory = 1;
};

} // namespace gr::nr_ldpc::burst
