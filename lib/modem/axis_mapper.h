#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::nr_ldpc
{

/// For BPSK and QPSK: gives `copies` floats for each bit, 1 or 2, which are `level` for a 0 and its
/// negative for a 1. It takes only whole vectors, and returns how many bits those were.
using AxisMapper = size_t (*)(const uint8_t* bits, size_t count, int copies, float level,
                              float* axes);
AxisMapper axis_mapper();

} // namespace gr::nr_ldpc
