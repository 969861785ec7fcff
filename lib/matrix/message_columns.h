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
    /// See MatrixCode::warning().
    std::string warning{};
};

/// @param shortened rising columns that hold zeros, and so neither the message nor parity
/// @param follows_gr_fec whether "auto" means "gr-fec"
Systematic systematic_form(ParityChecks checks, const MessageColumns& wanted,
                           const std::vector<int>& shortened, bool follows_gr_fec);

/// The columns that a list lacks. It refuses one that repeats a column, or is out of range.
std::vector<int> other_columns(const char* name, const std::vector<int>& listed, int columns);

} // namespace gr::nr_ldpc
