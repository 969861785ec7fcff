#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::nr_ldpc
{

/// Linear equations modulo 2, factored once and then solved for many right-hand sides.
class DenseSystem
{
public:
    DenseSystem() = default;
    DenseSystem(int rows, int columns);

    /// 64 coefficients of a row, the first lowest.
    uint64_t& word(int row, int index) { return words_[row * width_ + index]; }
    int width() const { return static_cast<int>(width_); }

    /// Gaussian elimination, which prefers the earlier columns.
    void factor();
    /// The columns that solve() determines. It takes the others for zeros.
    const std::vector<int>& pivots() const { return pivots_; }

    /// Takes bit `lane` of one byte for each row, and leaves the value of each column in the first
    /// width() words of `room`.
    void solve(const uint8_t* sums, int lane, std::vector<uint64_t>& room) const;

private:
    void eliminate_in_word(int index, std::vector<uint64_t>& added);
    void update_behind(int index, size_t first, const std::vector<uint64_t>& added);

    size_t width_ = 0;
    /// Left of its pivot's word, a row says which earlier rows were added to it.
    std::vector<uint64_t> words_;
    /// The same for those whose pivots lie in its own word.
    std::vector<uint64_t> added_within_;
    std::vector<int> origins_, pivots_;
};

} // namespace gr::nr_ldpc
