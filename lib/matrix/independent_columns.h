#pragma once

#include <gnuradio/nr_ldpc/matrix_code.h>

namespace gr::nr_ldpc
{

/// Those of the listed columns that are no sum of earlier ones, in the list's order.
///
/// This is frontal elimination. It holds only the rows that the list has reached and not yet left
/// behind, so a banded matrix costs little.
std::vector<int> independent_columns(const ParityChecks& checks, const std::vector<int>& listed);

} // namespace gr::nr_ldpc
