#pragma once

#include "burst/dsp/fft.h"

#include <map>

namespace gr::nr_ldpc::burst
{

/// Subtracts DC and tones from samples of a burst, two a symbol. Each is fitted to thousands of
/// symbols at once, so that hardly any of the signal goes with it.
class ToneRemover
{
public:
    ToneRemover();

    void remove(Sample* samples, int count);

private:
    /// In cycles a sample.
    std::optional<double> strongest_tone(const Sample* samples, int count);
    void subtract(Sample* samples, int count, double frequency);

    std::map<int, Fft> ffts_;
    std::vector<Sample> mixed_;
};

} // namespace gr::nr_ldpc::burst
