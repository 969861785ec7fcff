#pragma once

#include "burst/format.h"

namespace gr::nr_ldpc::burst
{

/// The samples, in order, before which the power jumps by 3 dB or more: a radio's gain control has
/// moved, or interference has begun or ended. DC and slow fading make no steps.
std::vector<int> find_level_steps(const Sample* samples, int count);

} // namespace gr::nr_ldpc::burst
