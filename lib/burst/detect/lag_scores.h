// A cheap test for the preamble that does not depend on the carrier offset.
//
// The product of a symbol with the conjugate of an earlier one turns a carrier offset into a
// constant phase. For each of several lags these products are correlated with those of the
// preamble, and the powers are added up.
#pragma once

#include "burst/format.h"

namespace gr::nr_ldpc::burst
{

constexpr size_t max_scored_positions = 1024;

/// Of the first `count` positions, those where a preamble may start: 2 in 1,000 for noise.
/// The samples, two a symbol, must have a power of about 1 all along. Reads `count` of them, and
/// 2 * preamble_symbols more. Unless `thorough`, it does a third of the work and needs 1.5 dB more.
std::vector<int> likely_starts(const Sample* samples, size_t count, bool thorough);

} // namespace gr::nr_ldpc::burst
