// A carrier offset that slides, as a passing satellite's does.
#pragma once

#include "burst/dsp/smoothing.h"
#include "burst/format.h"

namespace gr::nr_ldpc::burst
{

/// At step n, the phase is frequency n + ramp n^2 / 2 cycles.
struct Chirp {
    double frequency = 0, ramp = 0;

    /// The same chirp, counted in steps that are `factor` times as long.
    Chirp stretched(double factor) const { return {frequency * factor, ramp * factor * factor}; }
    void add(const Chirp& other)
    {
        frequency += other.frequency;
        ramp += other.ramp;
    }
    void remove_from(std::vector<Sample>& samples) const;
};

/// The chirp of a gain, if it strays by only a few turns over all the stretches.
Chirp slow_chirp(const std::vector<Sums>& stretches);

} // namespace gr::nr_ldpc::burst
