// What the matrix of a file stands for: the checks, their transpose or a generator.
#pragma once

#include "matrix/matrix.h"

namespace gr::nr_ldpc
{

/// The code of a recipe whose `checks` are still the file's matrix. `holds` is as for load_code.
NR_LDPC_CORE_API MatrixCode code_of_file(Matrix::Recipe recipe, const std::string& file,
                                         const std::string& holds);

} // namespace gr::nr_ldpc
