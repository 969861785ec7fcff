#pragma once

#include "code/crc.h"
#include "code/graph.h"

namespace gr::nr_ldpc
{

/// A generator matrix, over all positions of a graph, of the words that satisfy its checks, keep
/// its known zeros and pass a CRC. Each row has a pivot: a position that no other row holds.
class Generator
{
public:
    Generator(const Graph& graph, const Crc* crc);

    int rows() const { return static_cast<int>(pivots_.size()); }
    int words() const { return words_; }
    int pivot(int row) const { return pivots_[row]; }
    /// Positions 64 * `word` and up, for one row after another.
    const uint64_t* slice(int word) const { return matrix_.data() + size_t{1} * word * rows(); }

    /// Makes pivots of the first independent positions of `order`, which lists them all.
    /// `pivot_rows` gets their rows, in that order, and `others` the remaining positions.
    void reduce(const std::vector<int>& order, std::vector<int>& pivot_rows,
                std::vector<int>& others);

private:
    void exchange(int row, int position);

    int words_;
    std::vector<uint64_t> matrix_, masks_;
    std::vector<int> pivots_;
    /// By position: its row, or -1; and its place in the order.
    std::vector<int> row_of_, places_;
};

} // namespace gr::nr_ldpc
