#include "burst/dsp/smoothing.h"

#include "burst/dsp/numerics.h"

#include <Eigen/Core>

#include <array>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int memory_count = 6;
/// One lane for each memory, so that all are tried in one pass, and two to fill the vectors.
using Lanes = Eigen::Array<float, memory_count + 2, 1>;

struct LaneSums {
    Lanes real = Lanes::Zero(), imag = Lanes::Zero(), count = Lanes::Zero();

    void take_in(const Sums& sums, const Lanes& memories)
    {
        real = (real + static_cast<float>(sums.gain.real())) * memories;
        imag = (imag + static_cast<float>(sums.gain.imag())) * memories;
        count = (count + static_cast<float>(sums.count)) * memories;
    }
};

/// For each memory, how badly the others predict each stretch. Every stretch has one vote, or the
/// densely known head would decide for the payload.
Lanes prediction_errors(const Sums* stretches, int count, const Lanes& memories)
{
    std::vector<LaneSums> before(count + 1);
    for (int index = 0; index < count; ++index) {
        before[index + 1] = before[index];
        before[index + 1].take_in(stretches[index], memories);
    }
    LaneSums after;
    Lanes errors = Lanes::Zero();
    for (int index = count - 1; index >= 0; --index) {
        const Sums& own = stretches[index];
        if (own.count > 0) {
            const Sample mean(own.mean());
            const Lanes weight = (before[index].count + after.count).max(1e-9F).inverse();
            errors += ((before[index].real + after.real) * weight - mean.real()).square() +
                      ((before[index].imag + after.imag) * weight - mean.imag()).square() +
                      static_cast<float>(own.power / own.count - std::norm(own.mean()));
        }
        after.take_in(own, memories);
    }
    return errors;
}

/// Writes for each stretch the sum of all the others, weighted by memory^distance.
void surround(const Sums* stretches, int count, double memory, Sums* result)
{
    Sums before, after;
    for (int index = 0; index < count; ++index) {
        result[index] = before;
        before = (before + stretches[index]) * memory;
    }
    for (int index = count - 1; index >= 0; --index) {
        result[index] = result[index] + after;
        after = (after + stretches[index]) * memory;
    }
}

} // namespace

std::vector<Sums> best_surroundings(const std::vector<Sums>& stretches,
                                    const std::vector<int>& breaks, double* memory)
{
    const int count = static_cast<int>(stretches.size());
    std::vector<std::vector<int>> partitions = {{0, count}};
    if (!breaks.empty()) {
        partitions.push_back(partitions[0]);
        partitions[1].insert(partitions[1].begin() + 1, breaks.begin(), breaks.end());
    }
    const Lanes memories = {1, 0.996F, 0.984F, 0.94F, 0.8F, 0.5F, 0, 0};
    std::vector<Lanes> errors(partitions.size(), Lanes::Zero());
    for (size_t way = 0; way < partitions.size(); ++way)
        for (auto edge = partitions[way].begin(); edge + 1 != partitions[way].end(); ++edge)
            errors[way] += prediction_errors(stretches.data() + *edge, edge[1] - *edge, memories);

    // A shorter memory, or a jump, must be better by more than chance.
    size_t best_way = 0;
    int best_lane = 0;
    for (int lane = 0; lane < memory_count; ++lane) {
        for (size_t way = 0; way < partitions.size(); ++way) {
            if (errors[way][lane] < errors[best_way][best_lane] * (1 - 1.0 / count)) {
                best_way = way;
                best_lane = lane;
            }
        }
    }
    if (memory)
        *memory = memories[best_lane];
    std::vector<Sums> others(count);
    for (auto edge = partitions[best_way].begin(); edge + 1 != partitions[best_way].end(); ++edge)
        surround(stretches.data() + *edge, edge[1] - *edge, memories[best_lane],
                 others.data() + *edge);
    return others;
}

double slow_frequency(const std::vector<Sums>& stretches)
{
    constexpr int steps_each_way = 7, bins = 2 * steps_each_way + 1;
    const size_t count = stretches.size(), group = 1 + count / 64;
    const double step = 0.25 / count;
    std::array<Complex, bins> turns, totals{};
    turns[steps_each_way] = 1;
    const Complex turn = std::polar(1.0, two_pi * step * group);
    for (int bin = steps_each_way + 1; bin < bins; ++bin) {
        turns[bin] = product(turns[bin - 1], turn);
        turns[bins - 1 - bin] = std::conj(turns[bin]);
    }
    // The gain hardly turns within a group.
    for (size_t first = 0; first < count; first += group) {
        Complex sum;
        for (size_t index = first; index < std::min(count, first + group); ++index)
            sum += stretches[index].gain;
        for (int bin = 0; bin < bins; ++bin)
            totals[bin] = product(totals[bin], turns[bin]) + sum;
    }
    std::array<double, bins> sizes{};
    for (int bin = 0; bin < bins; ++bin)
        sizes[bin] = std::sqrt(std::norm(totals[bin]));
    const auto peak = std::max_element(sizes.begin() + 1, sizes.end() - 1);
    return step * (peak - sizes.begin() - steps_each_way + peak_offset(peak[-1], *peak, peak[1]));
}

} // namespace gr::nr_ldpc::burst
