#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include <string>
#include <vector>

namespace gr::nr_ldpc
{

/// What this CPU can run, best first, among avx512, avx2, sse4, neon and portable.
NR_LDPC_CORE_API std::vector<std::string> vector_targets();

/// The target in use: the best one, unless NR_LDPC_TARGET or set_vector_target() names another.
NR_LDPC_CORE_API std::string vector_target();

/// Forces a target on the encoders, decoders and modems made from now on. "auto" is the best.
NR_LDPC_CORE_API void set_vector_target(const std::string& name);

} // namespace gr::nr_ldpc
