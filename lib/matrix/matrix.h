#pragma once

#include "code/graph.h"
#include "matrix/message_columns.h"

#include <memory>

namespace gr::nr_ldpc
{

/// All that is known of a MatrixCode. It never changes, so its copies share it.
struct Matrix {
    struct Recipe {
        ParityChecks checks;
        std::vector<int> punctured{};
        MessageColumns message = "auto";
        /// A Z that the matrix is known to have.
        int z = 0;
        std::vector<int> shortened{};
        /// The standard's code that it was made from, and the same if its columns were left alone.
        std::string source{}, name{};
        /// So many columns at the start are known zeros, and get no number. So many zeros at the
        /// end fill up a frame, each with a check of its own.
        int virtual_fill = 0, fill = 0;
        /// More checks, for the encoder alone, where the matrix leaves it a choice.
        std::vector<std::vector<int>> conventions{};
        /// A frame is cut into one part for each bit of a symbol. These are the parts in turn.
        std::vector<int> interleaver = {0};
        /// Whether a message of "auto" goes where gr-fec puts it.
        bool follows_gr_fec = false;
    };

    NR_LDPC_CORE_API static MatrixCode make(Recipe recipe);

    std::string source, name;
    ParityChecks checks;
    std::vector<std::vector<int>> conventions;
    /// `sent` is in the order in which the bit interleaver takes the columns.
    std::vector<int> punctured, shortened, sent;
    Systematic systematic;
    FrameFormat format;
    /// Whether its circulants showed only once its rows were reordered.
    bool has_reordered_rows = false;
};

/// Each of these names the limit that is passed.
void require_size(int64_t rows, int64_t columns);
void require_edges(int64_t edges);

NR_LDPC_CORE_API ParityChecks lifted(const Shifts& shifts, int z);
ParityChecks transposed(const ParityChecks& given);

} // namespace gr::nr_ldpc
