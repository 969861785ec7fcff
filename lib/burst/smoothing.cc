#include "burst/smoothing.h"

#include "burst/numerics.h"

#include <array>
#include <limits>

namespace gr::nr_ldpc::burst
{
namespace
{

/// Writes for each stretch the sum of all the others, weighted by memory^distance.
void surround(const Sums* stretches, size_t count, double memory, Sums* result)
{
    Sums before, after;
    for (size_t index = 0; index < count; ++index) {
        result[index] = before;
        before = (before + stretches[index]) * memory;
    }
    for (size_t index = count; index-- > 0;) {
        result[index] = result[index] + after;
        after = (after + stretches[index]) * memory;
    }
}

/// Every stretch has one vote, or the densely known head would decide for the payload.
double prediction_error(const std::vector<Sums>& stretches, const std::vector<Sums>& others)
{
    double error = 0;
    for (size_t index = 0; index < stretches.size(); ++index)
        error += stretches[index].squared_error(others[index].mean()) /
                 std::max(stretches[index].count, 1.0);
    return error;
}

} // namespace

std::vector<Sums> best_surroundings(const std::vector<Sums>& stretches,
                                    const std::vector<int>& breaks)
{
    const int count = static_cast<int>(stretches.size());
    std::vector<std::vector<int>> partitions = {{0, count}};
    if (!breaks.empty()) {
        partitions.push_back(partitions[0]);
        partitions[1].insert(partitions[1].begin() + 1, breaks.begin(), breaks.end());
    }
    std::vector<Sums> best, others;
    double least_error = std::numeric_limits<double>::infinity();
    for (const double memory : {1.0, 0.996, 0.984, 0.94, 0.8, 0.5}) {
        for (const std::vector<int>& edges : partitions) {
            others.resize(count);
            for (size_t next = 1; next < edges.size(); ++next)
                surround(stretches.data() + edges[next - 1], edges[next] - edges[next - 1], memory,
                         others.data() + edges[next - 1]);
            // A shorter memory must be better by more than chance.
            const double error = prediction_error(stretches, others);
            if (best.empty() || error < least_error * (1 - 1.0 / count)) {
                least_error = error;
                std::swap(best, others);
            }
        }
    }
    return best;
}

double slow_frequency(const std::vector<Sums>& stretches)
{
    constexpr int steps_each_way = 7, bins = 2 * steps_each_way + 1;
    const double step = 0.25 / stretches.size();
    std::array<Complex, bins> turns, totals{};
    for (int bin = 0; bin < bins; ++bin)
        turns[bin] = std::polar(1.0, two_pi * (bin - steps_each_way) * step);
    for (const Sums& sums : stretches)
        for (int bin = 0; bin < bins; ++bin)
            totals[bin] = product(totals[bin], turns[bin]) + sums.gain;
    std::array<double, bins> sizes{};
    for (int bin = 0; bin < bins; ++bin)
        sizes[bin] = std::sqrt(std::norm(totals[bin]));
    const auto peak = std::max_element(sizes.begin() + 1, sizes.end() - 1);
    return step * (peak - sizes.begin() - steps_each_way + peak_offset(peak[-1], *peak, peak[1]));
}

} // namespace gr::nr_ldpc::burst
