#pragma once

#include "burst/dsp/fft.h"

#include <deque>

namespace gr::nr_ldpc::burst
{

/// A signal as the spectrum shows it, in symbol rates.
struct Occupied {
    double centre, width;
    /// Its level over the floor beside it.
    double height_db;
};

/// Averages the spectrum of all that the radio gives, to see the noise and what else is there.
class SpectrumWatch
{
public:
    explicit SpectrumWatch(double samples_per_symbol);

    /// With `in_burst`, it looks at fewer of the samples.
    void push(const Sample* samples, size_t count, bool in_burst);
    /// Counts the last samples too.
    void finish() { weigh(0); }
    /// Starts new averages.
    void clear();

    /// The power of white noise at the level of the quietest frequencies near the signal's band.
    std::optional<double> noise_floor() const;
    /// The strongest signal, unless it is only a tone.
    std::optional<Occupied> strongest() const;

private:
    /// A sum of power spectra, from the lowest frequency up.
    struct Average {
        std::vector<float> bins;
        int frames = 0;

        void add(const Average& other);
        /// Without tones.
        std::vector<float> smoothed() const;
    };

    void add_frame();
    void weigh(size_t keep);

    const double samples_per_symbol_;
    Periodogram periodogram_;
    int64_t position_ = 0;
    bool is_looking_ = false;
    Average current_, all_, loudest_;
    float loudest_power_ = 0;
    /// These wait for the deframer, which knows of a burst only after its header.
    std::deque<Average> recent_;
};

} // namespace gr::nr_ldpc::burst
