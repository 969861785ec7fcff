// The shapes of the modem's filters.
#pragma once

#include <vector>

namespace gr::nr_ldpc::burst
{

/// The pulse's excess bandwidth, which is part of the format on the air.
constexpr double roll_off = 0.35;

/// An ideal low-pass filter whose zeros are 1 apart, under a Kaiser window of ±`reach`.
double windowed_sinc(double time, double reach);

/// The pulse and its matched filter, `reach` samples to each side, with a gain of 1.
std::vector<float> root_raised_cosine(int reach, int samples_per_symbol = 2);

} // namespace gr::nr_ldpc::burst
