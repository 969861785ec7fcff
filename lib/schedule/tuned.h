// The `tuned` schedule: a stored sequence of layers, followed by low-degree passes.
#pragma once

#include "code/base_graph.h"

#include <gnuradio/nr_ldpc/code.h>

namespace gr::nr_ldpc
{

/// The rows of each iteration, cut so that i iterations stay within the edge work of i passes.
std::vector<std::vector<int>> tuned_passes(const Code& code, const LiftedGraph& graph,
                                           LayerSet layers, int iterations);

} // namespace gr::nr_ldpc
