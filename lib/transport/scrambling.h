// The pseudo-random sequence of TS 38.211 5.2.1.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::nr_ldpc
{

int require_c_init(int c_init);

/// c(0) to c(count - 1), one bit in each byte.
std::vector<uint8_t> gold_sequence(int c_init, size_t count);

} // namespace gr::nr_ldpc
