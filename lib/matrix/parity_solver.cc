#include "matrix/parity_solver.h"

#include "base/interruption.h"

#include <algorithm>
#include <random>
#include <set>

namespace gr::nr_ldpc
{

/// Lists the steps, and returns the columns that it had to guess.
std::vector<int> ParitySolver::peel(const ParityChecks& checks, const std::vector<int>& unknown)
{
    std::vector<bool> is_unknown(columns_), is_used(checks.rows.size());
    for (const int column : unknown)
        is_unknown[column] = true;
    std::vector<std::vector<int>> rows_of(columns_);
    std::vector<int> counts(checks.rows.size()), guessed;
    // The rows that still have unknown bits, by how many.
    std::set<std::pair<int, int>> waiting;
    for (int row = 0; row < static_cast<int>(counts.size()); ++row) {
        for (const int column : checks.rows[row])
            if (is_unknown[column]) {
                rows_of[column].push_back(row);
                ++counts[row];
            }
        if (counts[row] > 0)
            waiting.emplace(counts[row], row);
    }
    const auto add_step = [&](int row, int target) {
        const std::vector<int>& columns = checks.rows[row];
        steps_.insert(steps_.end(),
                      {target, static_cast<int>(columns.size()) - (target < columns_)});
        std::remove_copy(columns.begin(), columns.end(), std::back_inserter(steps_), target);
        is_used[row] = true;
    };
    // The best guess brings the most rows near their last unknown bit.
    const auto worth = [&](int column) {
        int sum = is_unknown[column];
        for (size_t index = 0; is_unknown[column] && index < rows_of[column].size(); ++index)
            sum += 4096 / counts[rows_of[column][index]];
        return sum;
    };
    while (!waiting.empty()) {
        const auto [count, row] = *waiting.begin();
        std::pair<int, int> best;
        for (const int column : checks.rows[row])
            best = std::max(best, {worth(column), column});
        if (count == 1)
            add_step(row, best.second);
        else
            guessed.push_back(best.second);
        is_unknown[best.second] = false;
        for (const int other : rows_of[best.second]) {
            auto entry = waiting.extract({counts[other], other});
            entry.value().first = --counts[other];
            if (counts[other] > 0)
                waiting.insert(std::move(entry));
        }
    }
    for (int row = 0; row < static_cast<int>(counts.size()); ++row)
        if (!is_used[row])
            add_step(row, columns_ + leftover_++);
    return guessed;
}

std::vector<int> ParitySolver::preferred(const ParityChecks& checks,
                                         const std::vector<int>& unknown)
{
    ParitySolver solver;
    solver.columns_ = checks.columns;
    const std::vector<int> guessed = solver.peel(checks, unknown);
    std::vector<int> order;
    for (size_t step = 0; step < solver.steps_.size(); step += 2 + solver.steps_[step + 1])
        if (solver.steps_[step] < checks.columns)
            order.push_back(solver.steps_[step]);
    // From the last step back, each of these columns has a row that the earlier ones lack.
    std::reverse(order.begin(), order.end());
    order.insert(order.end(), guessed.begin(), guessed.end());
    return order;
}

template <typename Word>
void ParitySolver::substitute(Word* bits) const
{
    for (const int *step = steps_.data(), *const end = step + steps_.size(); step != end;) {
        const int target = *step++, count = *step++;
        Word sum = 0;
        for (const int* const last = step + count; step != last; ++step)
            sum ^= bits[*step];
        bits[target] = sum;
    }
}

ParitySolver::ParitySolver(const ParityChecks& checks, const std::vector<int>& unknown,
                           const std::vector<int>& spare)
    : columns_(checks.columns)
{
    guessed_ = peel(checks, unknown);
    guessed_.insert(guessed_.end(), spare.begin(), spare.end());
    dense_ = DenseSystem(leftover_, static_cast<int>(guessed_.size()));
    // What each guess does to the rows that are left over, for 64 guesses at a time.
    std::vector<uint64_t> effects;
    for (int index = 0; leftover_ > 0 && index < dense_.width(); ++index) {
        Interruption::poll();
        effects.assign(length(), 0);
        for (size_t bit = 0, at = size_t{64} * index; bit < 64 && at < guessed_.size(); ++bit, ++at)
            effects[guessed_[at]] = uint64_t{1} << bit;
        substitute(effects.data());
        for (int row = 0; row < leftover_; ++row)
            dense_.word(row, index) = effects[columns_ + row];
    }
    dense_.factor();
    is_complete_ =
        static_cast<int>(dense_.pivots().size()) == leftover_ || solves_random_messages();
}

/// Rows without a pivot either follow from the others, or fail on half of all messages.
bool ParitySolver::solves_random_messages() const
{
    std::mt19937 random(columns_);
    std::vector<uint8_t> bits(length());
    std::vector<uint64_t> room;
    for (int frames = 0; frames < 64; frames += 8) {
        std::generate(bits.begin(), bits.end(), [&] { return static_cast<uint8_t>(random()); });
        solve(bits.data(), 8, room);
        if (std::count(bits.begin() + columns_, bits.end(), 0) < leftover_)
            return false;
    }
    return true;
}

std::vector<int> ParitySolver::free_columns() const
{
    std::vector<bool> is_solved(length());
    for (size_t step = 0; step < steps_.size(); step += 2 + steps_[step + 1])
        is_solved[steps_[step]] = true;
    for (const int pivot : dense_.pivots())
        is_solved[guessed_[pivot]] = true;
    std::vector<int> found;
    for (int column = 0; column < columns_; ++column)
        if (!is_solved[column])
            found.push_back(column);
    return found;
}

void ParitySolver::solve(uint8_t* bits, int frames, std::vector<uint64_t>& room) const
{
    substitute(bits);
    if (dense_.pivots().empty())
        return;
    // Whatever the guessed bits held was the guess, and the solution is what that was wrong by.
    for (int frame = 0; frame < frames; ++frame) {
        dense_.solve(bits + columns_, frame, room);
        for (const int pivot : dense_.pivots())
            bits[guessed_[pivot]] ^= (room[pivot / 64] >> pivot % 64 & 1) << frame;
    }
    substitute(bits);
}

} // namespace gr::nr_ldpc
