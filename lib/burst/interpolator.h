#pragma once

#include "burst/format.h"

namespace gr::nr_ldpc::burst
{

/// The signal at start, start + step..., and 0 where its samples run out. GNU Radio's MMSE
/// interpolator is made for a quarter of the sample rate, which is too narrow for the pulse here.
std::vector<Sample> interpolate(const std::vector<Sample>& samples, double start, double step,
                                int count);

} // namespace gr::nr_ldpc::burst
