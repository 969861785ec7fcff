// Orders of layers that follow from the graph alone. A layer goes by its index in the graph.
#pragma once

#include "code/graph.h"

namespace gr::nr_ldpc
{

std::vector<int> natural_order(const Graph& graph);

/// How ties between priorities are broken: fewer punctured columns, lower degree, lower row.
std::vector<int> tie_order(const Graph& graph);

/// Fewest punctured columns, then highest degree.
std::vector<int> lphd_order(const Graph& graph);

/// Lowest degree, then fewest punctured columns.
std::vector<int> low_degree_order(const Graph& graph);

/// The layers with these numbers. Those that were not transmitted are left out, so that one list
/// serves every rate.
std::vector<int> listed_order(const Graph& graph, const std::vector<int>& numbers);

/// A pass by low degree that leaves every layer as fresh, among the others, as `history` did.
std::vector<int> longest_idle_first(const Graph& graph, const std::vector<int>& history);

/// The work of these layers, counting repeats.
int edge_count(const Graph& graph, const std::vector<int>& layers);

} // namespace gr::nr_ldpc
