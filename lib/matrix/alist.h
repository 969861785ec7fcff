#pragma once

#include <gnuradio/nr_ldpc/matrix_code.h>

#include <istream>
#include <string>

namespace gr::nr_ldpc
{

/// A matrix in MacKay's format: its sizes, its largest weights, all its weights, and then the ones
/// of each column and of each row. Errors name the file and the line.
NR_LDPC_CORE_API ParityChecks read_alist(std::istream& text, const std::string& file);

} // namespace gr::nr_ldpc
