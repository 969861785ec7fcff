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
        /// The standard's code that it was made from, and the same if nothing was changed.
        std::string source{}, name{};
        /// So many columns at the start are known zeros, and are no part of the code. So many zeros
        /// at the end fill up a frame, each with a check of its own.
        int shortened = 0, fill = 0;
        /// More checks, for the encoder alone, where the matrix leaves it a choice.
        std::vector<std::vector<int>> conventions{};
    };

    static MatrixCode make(Recipe recipe);

    std::string source, name;
    ParityChecks checks;
    std::vector<std::vector<int>> conventions;
    std::vector<int> punctured, sent;
    Systematic systematic;
    FrameFormat format;
};

/// Each of these names the limit that is passed.
void require_size(int64_t rows, int64_t columns);
void require_edges(int64_t edges);

ParityChecks lifted(const Shifts& shifts, int z);

} // namespace gr::nr_ldpc
