#pragma once

#include "burst/dsp/stream.h"

#include "burst/dsp/sample.h"

#include <array>

namespace gr::nr_ldpc::burst
{

/// Brings a whole number of samples a symbol down to two. The band stays flat, since the matched
/// filter must wait until a burst's carrier offset is known.
class Decimator
{
public:
    /// In symbols.
    static constexpr int delay = 8;

    explicit Decimator(int samples_per_symbol);

    void push(const Sample* samples, size_t count, Stream<Sample>& output);

private:
    const int samples_per_symbol_;
    /// For the first and second output of a symbol: the taps for each of its input samples.
    std::array<std::vector<std::vector<float>>, 2> taps_;
    std::vector<Sample> waiting_, branch_;
    std::array<std::vector<Sample>, 2> sums_;
};

} // namespace gr::nr_ldpc::burst
