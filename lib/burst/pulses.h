// The shapes of the receiver's filters.
#pragma once

#include <vector>

namespace gr::nr_ldpc::burst
{

/// An ideal low-pass filter whose zeros are 1 apart, under a Kaiser window of ±`reach`.
double windowed_sinc(double time, double reach);

/// The matched filter at two samples a symbol, `reach` samples to each side, with a gain of 1.
std::vector<float> root_raised_cosine(int reach);

} // namespace gr::nr_ldpc::burst
