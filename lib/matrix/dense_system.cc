#include "matrix/dense_system.h"

#include "base/counting.h"
#include "base/interruption.h"

#include <algorithm>
#include <array>
#include <functional>

namespace gr::nr_ldpc
{
namespace
{

/// The sum modulo 2 of the bits of `start`, and of those that two rows have in common.
uint64_t odd_overlap(const uint64_t* one, const uint64_t* other, size_t count, uint64_t start)
{
    for (size_t index = 0; index < count; ++index)
        start ^= one[index] & other[index];
    for (int half = 32; half > 0; half /= 2)
        start ^= start >> half;
    return start & 1;
}

} // namespace

DenseSystem::DenseSystem(int rows, int columns)
    : width_((columns + 63) / 64), words_(rows * width_), origins_(counting(0, rows))
{
}

/// Bit j of `added` says that a row took the j-th pivot row of this word.
void DenseSystem::eliminate_in_word(int index, std::vector<uint64_t>& added)
{
    const size_t first = pivots_.size(), rows = origins_.size();
    std::vector<uint64_t> panel(rows);
    for (size_t row = first; row < rows; ++row)
        panel[row] = words_[row * width_ + index];
    for (int bit = 0; bit < 64; ++bit) {
        const size_t top = pivots_.size();
        size_t found = top;
        while (found < rows && (panel[found] >> bit & 1) == 0)
            ++found;
        if (found == rows)
            continue;
        if (found != top)
            std::swap_ranges(&words_[top * width_], &words_[top * width_] + width_,
                             &words_[found * width_]);
        std::swap(panel[top], panel[found]);
        std::swap(added[top], added[found]);
        std::swap(origins_[top], origins_[found]);
        const uint64_t pivot_row = panel[top];
        for (size_t row = top + 1; row < rows; ++row) {
            const uint64_t has_bit = panel[row] >> bit & 1;
            panel[row] ^= pivot_row & (0 - has_bit);
            added[row] |= has_bit << (top - first);
        }
        pivots_.push_back(64 * index + bit);
        added_within_.push_back(added[top]);
    }
    for (size_t row = first; row < rows; ++row)
        words_[row * width_ + index] = row < pivots_.size() ? panel[row] : added[row];
}

/// Repeats the additions of one word on all later ones, eight pivot rows at a time from a table of
/// their sums: the method of the four Russians.
void DenseSystem::update_behind(int index, size_t first, const std::vector<uint64_t>& added)
{
    constexpr size_t strip = 32;
    using Strip = std::array<uint64_t, strip>;
    std::vector<std::array<Strip, 256>> tables(8);
    const size_t count = pivots_.size() - first;
    for (size_t start = index + 1; count > 0 && start < width_; start += strip) {
        const size_t length = std::min(strip, width_ - start);
        for (size_t row = first; row < origins_.size(); ++row) {
            uint64_t* const words = &words_[row * width_ + start];
            std::array<const uint64_t*, 8> terms;
            for (int part = 0; part < 8; ++part)
                terms[part] = tables[part][added[row] >> 8 * part & 255].data();
            Strip sum;
            for (size_t at = 0; at < strip; ++at)
                sum[at] = terms[0][at] ^ terms[1][at] ^ terms[2][at] ^ terms[3][at] ^ terms[4][at] ^
                          terms[5][at] ^ terms[6][at] ^ terms[7][at];
            std::transform(words, words + length, sum.begin(), words, std::bit_xor());
            if (row - first >= count)
                continue;
            auto& table = tables[(row - first) / 8];
            const size_t bit = size_t{1} << (row - first) % 8;
            for (size_t others = 0; others < bit; ++others)
                std::transform(words, words + length, table[others].begin(),
                               table[bit + others].begin(), std::bit_xor());
        }
    }
}

void DenseSystem::factor()
{
    for (int index = 0; index < width() && pivots_.size() < origins_.size(); ++index) {
        Interruption::poll();
        const size_t first = pivots_.size();
        std::vector<uint64_t> added(origins_.size());
        eliminate_in_word(index, added);
        update_behind(index, first, added);
    }
}

void DenseSystem::solve(const uint8_t* sums, int lane, std::vector<uint64_t>& room) const
{
    room.assign(2 * width_ + pivots_.size(), 0);
    uint64_t *const values = room.data(), *const by_word = values + width_,
                    *const reduced = by_word + width_;
    for (size_t row = 0, first = 0; row < pivots_.size(); ++row) {
        const size_t index = pivots_[row] / 64;
        if (pivots_[first] / 64 != pivots_[row] / 64)
            first = row;
        reduced[row] =
            (sums[origins_[row]] >> lane & 1) ^
            odd_overlap(&words_[row * width_], by_word, index, added_within_[row] & by_word[index]);
        by_word[index] |= reduced[row] << (row - first);
    }
    for (size_t row = pivots_.size(); row-- > 0;) {
        const size_t index = pivots_[row] / 64;
        values[index] |=
            odd_overlap(&words_[row * width_ + index], values + index, width_ - index, reduced[row])
            << pivots_[row] % 64;
    }
}

} // namespace gr::nr_ldpc
