// The pseudo-random sequence of TS 38.211 5.2.1.
#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::nr_ldpc
{

/// Returns it, or throws if it does not fit 31 bits.
NR_LDPC_CORE_API int require_c_init(int c_init);

/// c(0) to c(count - 1), one bit in each byte.
NR_LDPC_CORE_API std::vector<uint8_t> gold_sequence(int c_init, size_t count);

} // namespace gr::nr_ldpc
