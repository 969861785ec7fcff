// The LDPC codes of IEEE 802.11n, CCSDS and DVB.
#pragma once

#include "matrix/matrix.h"

#include <optional>

namespace gr::nr_ldpc
{

/// For one of code_names().
std::optional<Matrix::Recipe> standard_recipe(const std::string& name);

/// See Matrix::Recipe. It refuses a `qm` above 1 for a name whose interleaver is not known here.
NR_LDPC_CORE_API std::vector<int> standard_interleaver(const std::string& name, int qm);

} // namespace gr::nr_ldpc
