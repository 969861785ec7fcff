// The base graphs of TS 38.212 5.3.2, and their lifting.
#pragma once

#include "code/graph.h"

#include <cstdint>
#include <vector>

namespace gr::nr_ldpc
{

constexpr int core_rows = 4;
constexpr int punctured_columns = 2;
constexpr int max_rows = 46;
constexpr int max_columns = 68;
constexpr int max_core_columns = 26;
constexpr int max_lifting_size = 384;

/// A set of base-graph rows, one bit for each.
using LayerSet = uint64_t;
constexpr LayerSet core_layers = (1 << core_rows) - 1;

constexpr int information_columns(int base_graph) { return base_graph == 1 ? 22 : 10; }
constexpr int row_count(int base_graph) { return base_graph == 1 ? 46 : 42; }

/// Each row after the core four ends in a parity column of its own, with shift 0.
struct LiftedGraph {
    LiftedGraph(int graph, int lifting_size);

    int core_columns() const { return information_columns + core_rows; }

    /// False for a column of filler that shortened() took out.
    bool has_column(int column) const
    {
        return column < message_columns || column >= information_columns;
    }

    /// Without the edges to the up to four columns of base graph 2 that a short message leaves to
    /// the filler. Known zeros tell a check nothing.
    LiftedGraph shortened(int k) const;

    int base_graph;
    int z;
    int information_columns;
    int message_columns = information_columns;
    std::vector<std::vector<Edge>> rows;
};

/// The 51 sizes of table 5.3.2-1, ascending.
const std::vector<int>& lifting_sizes();

/// 7.2.2, for a payload of `a` bits.
int choose_base_graph(int a, double rate);

/// 5.2.2, for code blocks of `k` bits cut from a transport block of `b` bits with its CRC.
int choose_lifting_size(int base_graph, int k, int b);

std::vector<int> rows_of(LayerSet layers);

} // namespace gr::nr_ldpc
