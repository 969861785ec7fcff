#pragma once

#include "burst/format.h"

namespace gr::nr_ldpc::burst
{

/// The signal between its samples, and 0 where they run out. Unlike GNU Radio's MMSE interpolator,
/// which is made for a quarter of the sample rate, it is flat across a pulse at two samples a
/// symbol.
Sample interpolate(const std::vector<Sample>& samples, double position);

} // namespace gr::nr_ldpc::burst
