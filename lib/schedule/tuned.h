// The `tuned` and `quick` schedules: a stored sequence of layers, filled up with whole passes.
#pragma once

#include "code/graph.h"

namespace gr::nr_ldpc
{

/// A sequence finishes most frames only near its end. So `quick`, which is for an early stop, takes
/// a short one whatever the limit.
constexpr int quick_design = 3;

/// The layers of each iteration, cut so that i iterations stay within the edge work of i passes.
/// The stored sequence ends with iteration `design_limit`.
std::vector<std::vector<int>> tuned_passes(const Graph& graph, int iterations, int design_limit);

} // namespace gr::nr_ldpc
