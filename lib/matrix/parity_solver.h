#pragma once

#include "matrix/dense_system.h"

#include <gnuradio/nr_ldpc/matrix_code.h>

namespace gr::nr_ldpc
{

/// Finds the parity bits of any matrix: Richardson and Urbanke, IEEE Trans. Inf. Theory 47(2).
///
/// A check with one unknown bit gives that bit. Where there is no such check, a bit is guessed. The
/// checks that are left over then say, in a small dense system, which of the guesses were wrong.
class ParitySolver
{
public:
    ParitySolver() = default;
    /// It solves for the `unknown` columns, and for as few of the `spare` ones as it must.
    ParitySolver(const ParityChecks& checks, const std::vector<int>& unknown,
                 const std::vector<int>& spare = {});

    /// The `unknown` columns in the order in which it would prefer them as parity bits.
    static std::vector<int> preferred(const ParityChecks& checks, const std::vector<int>& unknown);

    /// Whether every value of the other columns gives a codeword.
    bool is_complete() const { return is_complete_; }
    /// The columns that it does not solve for, in order.
    std::vector<int> free_columns() const;

    /// The bytes that solve() needs: one for each column, and some more.
    size_t length() const { return columns_ + leftover_; }
    /// Each byte of `bits` holds one bit of up to eight frames.
    void solve(uint8_t* bits, int frames, std::vector<uint64_t>& room) const;

private:
    std::vector<int> peel(const ParityChecks& checks, const std::vector<int>& unknown);
    template <typename Word>
    void substitute(Word* bits) const;
    bool solves_random_messages() const;

    int columns_ = 0, leftover_ = 0;
    /// For each step: the place that it fills, how many others add up to that, and those.
    std::vector<int> steps_;
    /// The column of each unknown of the dense system.
    std::vector<int> guessed_;
    DenseSystem dense_;
    bool is_complete_ = true;
};

} // namespace gr::nr_ldpc
