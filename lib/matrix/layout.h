// What Python needs of a MatrixCode: its layers for the Numba reference, and a way to pickle it.
#pragma once

#include <gnuradio/nr_ldpc/matrix_code.h>

#include <tuple>

namespace gr::nr_ldpc
{

/// The positions of its bits edge by edge, the columns of its circulants, its work, its punctured
/// degree, and the edge and check of any gap.
using LayerLayout =
    std::tuple<std::vector<int>, std::vector<int>, int, int, std::optional<std::pair<int, int>>>;

struct MatrixLayout {
    std::vector<LayerLayout> layers;
    /// One for each column of circulants.
    std::vector<bool> is_punctured;
    /// Positions.
    std::vector<int> message, sent, known;
    int needed_information;
    /// Checks that only the encoder has.
    std::vector<std::vector<int>> conventions;
};

NR_LDPC_CORE_API MatrixLayout layout_of(const MatrixCode& code);
/// The standard's code that it was made from, or else empty.
NR_LDPC_CORE_API std::string source_of(const MatrixCode& code);
/// Whether its circulants showed only once its rows were reordered.
NR_LDPC_CORE_API bool has_reordered_rows(const MatrixCode& code);

} // namespace gr::nr_ldpc
