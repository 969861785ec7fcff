// From a Code to the data that a decoder runs on.
#pragma once

#include "code/rate_matching.h"

namespace gr::nr_ldpc
{

/// Whole columns of filler tell a check nothing, so a graph is quicker without them.
enum class Filler { kept, left_out };

FrameFormat format_of(const Code& code, Filler filler);

/// For sums of transmissions: the first `coverage.end` places of the code's circular buffer.
FrameFormat format_of_sums(const Code& code, Coverage coverage, Filler filler);

} // namespace gr::nr_ldpc
