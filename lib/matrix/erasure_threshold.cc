#include "matrix/erasure_threshold.h"

#include "base/interruption.h"

#include <algorithm>
#include <random>

namespace gr::nr_ldpc
{
namespace
{

/// Belief propagation on erasures: a check with one unknown bit gives that bit.
class Peeling
{
public:
    Peeling(const Matrix& matrix, const ParityChecks& by_column)
        : by_column_(by_column), is_known_(matrix.checks.columns),
          is_message_(matrix.checks.columns), missing_(matrix.systematic.message.size())
    {
        for (const int column : matrix.systematic.message)
            is_message_[column] = true;
        for (const std::vector<int>& row : matrix.checks.rows) {
            Unknown& unknown = of_check_.emplace_back();
            for (const int column : row)
                unknown = {unknown.count + 1, unknown.sum ^ column};
            if (unknown.count == 1)
                found_.push_back(unknown.sum);
        }
        for (const int column : matrix.shortened)
            reveal(column);
    }

    bool has_message() const { return missing_ == 0; }

    void reveal(int given)
    {
        for (found_.push_back(given); !found_.empty();) {
            const int column = found_.back();
            found_.pop_back();
            if (is_known_[column])
                continue;
            is_known_[column] = true;
            missing_ -= is_message_[column];
            for (const int check : by_column_.rows[column]) {
                Unknown& unknown = of_check_[check];
                unknown.sum ^= column;
                if (--unknown.count == 1)
                    found_.push_back(unknown.sum);
            }
        }
    }

private:
    /// `sum` is the exclusive or of their columns, and so the column of the last one.
    struct Unknown {
        int count = 0, sum = 0;
    };

    const ParityChecks& by_column_;
    std::vector<bool> is_known_, is_message_;
    size_t missing_;
    std::vector<Unknown> of_check_;
    std::vector<int> found_;
};

} // namespace

int erasure_threshold(const Matrix& matrix)
{
    // The longer a code is, the less its frames differ.
    const int frames = std::clamp((1 << 16) / matrix.checks.columns, 1, 100);
    const ParityChecks by_column = transposed(matrix.checks);
    const Peeling start(matrix, by_column);
    std::vector<int> order = matrix.sent, needed;
    std::sort(order.begin(), order.end());
    // Unlike std::shuffle, this gives the same on every platform.
    std::mt19937 random(matrix.checks.columns);
    for (int frame = 0; frame < frames; ++frame) {
        Interruption::poll();
        Peeling peeling = start;
        size_t count = 0;
        for (; count < order.size() && !peeling.has_message(); ++count) {
            std::swap(order[count], order[count + random() % (order.size() - count)]);
            peeling.reveal(order[count]);
        }
        needed.push_back(static_cast<int>(count));
    }
    std::sort(needed.begin(), needed.end());
    return needed[frames * 9 / 10];
}

} // namespace gr::nr_ldpc
