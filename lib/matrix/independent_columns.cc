#include "matrix/independent_columns.h"

#include "base/interruption.h"
#include "matrix/matrix.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <set>

namespace gr::nr_ldpc
{
namespace
{

/// The sums of rows that are zero in all columns so far. A column that is 1 in one of them is
/// independent, and uses that one up. Each row knows the sums that it is part of, one bit for each.
class Front
{
public:
    using Sums = std::vector<uint64_t>;

    explicit Front(size_t rows) : sums_of_(rows), is_reached_(rows) {}

    bool take_column(const std::vector<int>& rows)
    {
        std::optional<int> new_row;
        Sums ones;
        for (const int row : rows) {
            if (!is_reached_[row]) {
                is_reached_[row] = true;
                rows_.push_back(row);
                if (!new_row) {
                    new_row = row;
                    continue;
                }
                start_sum(row);
            }
            add(ones, sums_of_[row]);
        }
        // A new row mends every sum that the column breaks, and no other row changes.
        if (new_row)
            sums_of_[*new_row] = ones;
        return new_row || use_up_one_of(ones);
    }

    /// For a row that no later column holds.
    void leave(int row) { Sums().swap(sums_of_[row]); }

private:
    static void add(Sums& sums, const Sums& more)
    {
        sums.resize(std::max(sums.size(), more.size()));
        std::transform(more.begin(), more.end(), sums.begin(), sums.begin(), std::bit_xor());
    }

    void start_sum(int row)
    {
        if (unused_.empty())
            unused_.insert(count_++);
        const size_t sum = unused_.extract(unused_.begin()).value();
        sums_of_[row].resize(sum / 64 + 1);
        sums_of_[row].back() = uint64_t{1} << sum % 64;
    }

    bool use_up_one_of(Sums& ones)
    {
        while (!ones.empty() && ones.back() == 0)
            ones.pop_back();
        if (ones.empty())
            return false;
        Interruption::poll();
        const size_t word = ones.size() - 1;
        size_t bit = 63;
        while ((ones.back() >> bit & 1) == 0)
            --bit;
        unused_.insert(64 * word + bit);
        const auto is_in_no_sum = [&](int row) { return sums_of_[row].empty(); };
        rows_.erase(std::remove_if(rows_.begin(), rows_.end(), is_in_no_sum), rows_.end());
        for (const int row : rows_)
            if (Sums& sums = sums_of_[row]; word < sums.size() && (sums[word] >> bit & 1) != 0)
                add(sums, ones);
        return true;
    }

    std::vector<Sums> sums_of_;
    std::vector<bool> is_reached_;
    std::vector<int> rows_;
    /// The bits that stand for no sum, and how many there are in all.
    std::set<size_t> unused_;
    size_t count_ = 0;
};

} // namespace

std::vector<int> independent_columns(const ParityChecks& checks, const std::vector<int>& listed)
{
    const std::vector<std::vector<int>> rows_of = transposed(checks).rows;
    std::vector<int> last_column(checks.rows.size()), found;
    for (const int column : listed)
        for (const int row : rows_of[column])
            last_column[row] = column;
    Front front(checks.rows.size());
    for (const int column : listed) {
        if (front.take_column(rows_of[column]))
            found.push_back(column);
        for (const int row : rows_of[column])
            if (last_column[row] == column)
                front.leave(row);
    }
    return found;
}

} // namespace gr::nr_ldpc
