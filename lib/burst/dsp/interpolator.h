#pragma once

#include "burst/dsp/sample.h"

#include <array>

namespace gr::nr_ldpc::burst
{

/// A signal of two samples a symbol, between its samples. GNU Radio's MMSE interpolator is made for
/// a quarter of the sample rate, which is too narrow for the pulse here.
class Interpolator
{
public:
    explicit Interpolator(const std::vector<Sample>& samples);

    /// The signal at start + 2 n (1 + clock_error), and 0 where its samples run out.
    std::vector<Sample> symbols(double start, double clock_error, int count) const;

private:
    /// The even and the odd samples, so that one symbol's neighbour lies next to it.
    std::array<std::vector<Sample>, 2> halves_;
};

} // namespace gr::nr_ldpc::burst
