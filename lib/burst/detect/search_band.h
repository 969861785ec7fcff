#pragma once

#include "burst/dsp/fft.h"
#include "burst/dsp/stream.h"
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
    /// How fast the frequency slides, once that has been measured, in cycles a symbol squared.
    double ramp = 0;
};

/// A range of carrier offsets so narrow that one matched filter serves for all of them.
class SearchBand
{
public:
    /// The filter then loses 0.2 dB at the edges.
    static constexpr double max_width = 0.2;
    /// How many samples before its own end it still needs of its input.
    static constexpr int history = 32;

    /// In cycles a symbol.
    SearchBand(double centre, double width);

    /// Filters what is new in `input`, and brings it to a power of 1.
    void advance(const Stream<Sample>& input);
    Stream<Sample>& samples() { return samples_; }
    /// The best match of the preamble at one position, over the band's offsets.
    Detection correlate(int64_t position, Fft& fft) const;

private:
    const double centre_, width_;
    Stream<Sample> samples_{-history, 0};
    std::vector<Sample> centred_, filtered_;
    std::vector<float> energies_;
};

} // namespace gr::nr_ldpc::burst
