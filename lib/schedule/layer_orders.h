// Orders of layers that follow from the graph alone.
#pragma once

#include "code/base_graph.h"

namespace gr::nr_ldpc
{

/// How ties between priorities are broken: fewer punctured columns, lower degree, lower row.
std::vector<int> tie_order(const LiftedGraph& graph, LayerSet layers);

/// Fewest punctured columns, then highest degree.
std::vector<int> lphd_order(const LiftedGraph& graph, LayerSet layers);

/// Lowest degree, then fewest punctured columns.
std::vector<int> low_degree_order(const LiftedGraph& graph, LayerSet layers);

/// `rows` as a pass that leaves every layer as fresh, among the others, as `history` did.
std::vector<int> longest_idle_first(std::vector<int> rows, const std::vector<int>& history);

/// The base-graph edges of these rows, counting repeats.
int edge_count(const LiftedGraph& graph, const std::vector<int>& rows);

} // namespace gr::nr_ldpc
