#include "burst/sync/level_steps.h"

#include <Eigen/Core>

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int step_block = 16;
// The blocks on each side of a place that are compared.
constexpr int step_window = 12;
constexpr double least_step = 1.9;
// Of the log-likelihood ratio, counted in blocks. It is 3 dB between two whole windows.
constexpr double step_threshold = 1.3;

/// How much likelier two powers are than one, for two runs with these sums and lengths.
double evidence(double left, int left_count, double right, int right_count)
{
    // Exact silence counts as 120 dB down.
    const double both = left + right, least = both * 1e-12 + 1e-60;
    const double mean = (both + least) / (left_count + right_count);
    return left_count * std::log(mean * left_count / (left + least)) +
           right_count * std::log(mean * right_count / (right + least));
}

class StepFinder
{
public:
    StepFinder(const Sample* samples, int count) : powers_(count), blocks_(count / step_block)
    {
        // Differences, because DC may be far stronger than the rest and need not follow the gain.
        for (int index = 1; index < count; ++index)
            powers_[index] = std::norm(samples[index] - samples[index - 1]);
        for (size_t block = 0; block < blocks_.size(); ++block)
            blocks_[block] = sum(powers_, block * step_block, (block + 1) * step_block);
        scan(0, static_cast<int>(blocks_.size()));
    }

    std::vector<int> steps;

private:
    static float sum(const std::vector<float>& values, int begin, int end)
    {
        return Eigen::Map<const Eigen::ArrayXf>(values.data() + begin, end - begin).sum();
    }

    /// For a step before `block`, from the blocks in [begin, end) alone.
    double evidence_at(int block, int begin, int end) const
    {
        const int before = std::min(step_window, block - begin),
                  after = std::min(step_window, end - block);
        const double left = sum(blocks_, block - before, block),
                     right = sum(blocks_, block, block + after);
        const auto [low, high] = std::minmax({left * after, right * before});
        return high > least_step * low ? evidence(left, before, right, after) : 0;
    }

    /// The very sample of a step near the start of `block`.
    int refined(int block, int begin, int end) const
    {
        const int first = std::max(begin, block - 4) * step_block,
                  last = std::min(end, block + 4) * step_block;
        int best = block * step_block;
        double most = 0;
        for (int place = first + 2; place < last - 1; ++place) {
            const double found = evidence(sum(powers_, first, place), place - first,
                                          sum(powers_, place, last), last - place);
            if (found > most) {
                most = found;
                best = place;
            }
        }
        return best;
    }

    void scan(int begin, int end)
    {
        for (int block = begin + 1; block < end; ++block) {
            double most = evidence_at(block, begin, end);
            if (most < step_threshold)
                continue;
            // Evidence begins to rise a window before the step.
            for (int next = block + 1, last = std::min(end - 1, block + step_window); next <= last;
                 ++next) {
                if (const double found = evidence_at(next, begin, end); found > most) {
                    most = found;
                    block = next;
                }
            }
            const int step = refined(block, begin, end);
            // It may be the end of a pulse, whose start is then still to find.
            scan(std::max(begin, block - 2 * step_window), step / step_block);
            steps.push_back(step);
            block = begin = step / step_block + 1;
        }
    }

    std::vector<float> powers_, blocks_;
};

} // namespace

std::vector<int> find_level_steps(const Sample* samples, int count)
{
    return StepFinder(samples, count).steps;
}

} // namespace gr::nr_ldpc::burst
