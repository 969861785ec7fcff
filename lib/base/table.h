#pragma once

#include <vector>

namespace gr::nr_ldpc
{

/// The rows of a numeric CSV table that the build embedded as "tables/<name>.inc".
std::vector<std::vector<double>> parse_table(const char* text);

} // namespace gr::nr_ldpc
