// Symbol timing from the symbols that the receiver knows.
#pragma once

#include "burst/sync/carrier.h"

namespace gr::nr_ldpc::burst
{

/// A straight line through measurements of how late symbols were sampled, in symbols.
class TimingError
{
public:
    /// For weak signals: compares the samples half a symbol before and after each known symbol.
    /// `halfway[n]` lies between the symbols n and n + 1.
    static TimingError early_late(const std::vector<Sample>& halfway,
                                  const std::vector<KnownSymbol>& known, const GainTrack& track,
                                  double clock_error);
    /// For strong ones, where unknown neighbours would disturb that: a late sample holds some of
    /// the next symbol and less of the last (Mueller and Muller).
    static TimingError from_neighbours(const std::vector<Sample>& symbols,
                                       const std::vector<KnownSymbol>& known,
                                       const GainTrack& track, double clock_error);
    /// Whether early_late() is the more accurate.
    static bool is_weak(const GainTrack& track) { return track.noise > 0.35 * track.signal; }

    double at(double index) const { return first + drift * index; }

    double first = 0, drift = 0;
};

} // namespace gr::nr_ldpc::burst
