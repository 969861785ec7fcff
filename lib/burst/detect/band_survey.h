#pragma once

#include "burst/dsp/fft.h"

namespace gr::nr_ldpc::burst
{

/// A place where the spectrum has a hump about one symbol rate wide.
struct Hump {
    /// In cycles a symbol.
    double frequency;
    /// Its level over that beside it, as a ratio.
    float height;
};

/// Looks all over a wide band for what may be a burst. Correlating with the preamble everywhere
/// would cost too much, and a few hundred symbols show even the weakest burst in the spectrum.
class BandSurvey
{
public:
    /// A burst shows within this many symbols of its start.
    static constexpr int latency = 1280;

    explicit BandSurvey(double samples_per_symbol);

    /// Returns the humps of each look that these samples complete, the highest first. With
    /// `is_busy`, it looks less often.
    std::vector<std::vector<Hump>> push(const Sample* samples, size_t count, bool is_busy);

private:
    std::vector<Hump> humps() const;

    const double samples_per_symbol_;
    Periodogram periodogram_;
    const int frames_in_a_glimpse_;
    std::vector<Sample> waiting_;
    /// Sums of power spectra over the last two glimpses.
    std::vector<float> earlier_, current_;
    int64_t frames_ = 0;
    bool is_looking_ = true;
};

} // namespace gr::nr_ldpc::burst
