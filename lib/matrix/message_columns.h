#pragma once

#include "matrix/parity_solver.h"

#include <gnuradio/nr_ldpc/matrix_code.h>

namespace gr::nr_ldpc
{

/// gr-fec holds its matrices dense, so it has no use for larger ones.
constexpr int most_columns_in_gr_fec = 10'000;

/// The columns that hold a message, and the solver for all others.
struct Systematic {
    std::vector<int> message;
    ParitySolver solver;
};

Systematic systematic_form(const ParityChecks& checks, const MessageColumns& wanted);

/// The columns that a list lacks. It refuses one that repeats a column, or is out of range.
std::vector<int> other_columns(const char* name, const std::vector<int>& listed, int columns);

} // namespace gr::nr_ldpc
