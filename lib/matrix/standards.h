// The LDPC codes of IEEE 802.11n, CCSDS 131.0-B and DVB-S2.
#pragma once

#include "matrix/matrix.h"

#include <optional>

namespace gr::nr_ldpc
{

/// For one of code_names().
std::optional<Matrix::Recipe> standard_recipe(const std::string& name);

} // namespace gr::nr_ldpc
