// How well a codeword explains a frame's 8-bit channel values. The same on every CPU.
#pragma once

#include "code/graph.h"

#include <cstdint>

namespace gr::nr_ldpc
{

/// The summed magnitudes of the values that contradict the codeword of some posteriors, which must
/// satisfy the deciding layers. The least is the likeliest.
int discrepancy(const Graph& graph, const int8_t* posteriors, const int8_t* channel);

/// Pure noise with these magnitudes would seldom come this close to any codeword at all. It is
/// negative if the values themselves claim to carry hardly as much information as a message has.
int plausible_discrepancy(const Graph& graph, const int8_t* channel);

} // namespace gr::nr_ldpc
