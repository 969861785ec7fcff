#pragma once

#include "code/graph.h"

#include <gnuradio/nr_ldpc/matrix_code.h>

namespace gr::nr_ldpc
{

/// The layers of a matrix, and the position in them of each of its columns.
struct Structure {
    /// With its columns, layers and check numbers filled in.
    Graph graph;
    std::vector<int> positions;
    bool has_reordered_rows = false;
};

/// Finds the circulants of a matrix, trying a Z above 1 first if one is `suggested`. Without any,
/// it groups checks of one degree that share no bit.
Structure structure_of(const ParityChecks& checks, int suggested);

} // namespace gr::nr_ldpc
