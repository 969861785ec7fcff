#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include <string>
#include <vector>

namespace gr::nr_ldpc
{

/// Returns the names of the vector instruction sets that this CPU can run, best first. They are
/// among avx512, avx2, sse4, neon and portable.
NR_LDPC_CORE_API std::vector<std::string> vector_targets();

/// Returns the name of the vector instruction set in use. That is the best one, unless
/// set_vector_target() or the environment variable `NR_LDPC_TARGET` names another.
/// @throws std::invalid_argument That variable names a set that this CPU cannot run.
NR_LDPC_CORE_API std::string vector_target();

/// Chooses the vector instructions of the codecs and modems made from now on.
/// @param name One of vector_targets(), or "auto" for the best.
/// @throws std::invalid_argument This CPU has no such set.
NR_LDPC_CORE_API void set_vector_target(const std::string& name);

} // namespace gr::nr_ldpc
