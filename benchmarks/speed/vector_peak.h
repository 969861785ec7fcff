#pragma once

#include <cstddef>

namespace gr::nr_ldpc
{

/// Runs the kinds of operation that an update takes, on registers alone and with no chain to wait
/// for. Returns how many operations on bytes that were.
size_t keep_vector_units_busy();

} // namespace gr::nr_ldpc
