#include "codec/likelihood.h"

#include "kernels/quantised.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::nr_ldpc
{
namespace
{

// Information is counted in 4096ths of a bit.
constexpr int whole_bit = 4096, spare_bits = 1;

using ByMagnitude = std::array<int, channel_limit + 1>;

/// The information density of a codeword, if the values are true LLRs at some scale.
struct Density {
    /// What a value that agrees with the codeword adds.
    ByMagnitude agreeing;
    /// What each step of discrepancy takes away.
    int per_step;
};

struct InformationTables {
    InformationTables()
    {
        const auto rounded = [](double bits) {
            return static_cast<int>(std::lround(whole_bit * bits));
        };
        for (int size = 0; size <= channel_limit; ++size) {
            const double p = 1 / (1 + std::exp(static_cast<double>(size) / steps_per_llr));
            expected[size] = rounded(1 + p * std::log2(p) + (1 - p) * std::log2(1 - p));
        }
        for (size_t index = 0; index < densities.size(); ++index) {
            const double step = std::exp2(static_cast<double>(index) / 2 - 3) / steps_per_llr;
            densities[index].per_step = rounded(step / std::log(2.0));
            for (int size = 0; size <= channel_limit; ++size)
                densities[index].agreeing[size] =
                    rounded(1 - std::log2(1 + std::exp(-step * size)));
        }
    }

    ByMagnitude expected{};
    /// At scales from 1/8 to 8, since the given one may be wrong.
    std::array<Density, 13> densities{};
};

} // namespace

int discrepancy(const Graph& graph, const int8_t* posteriors, const int8_t* channel)
{
    int sum = 0;
    const auto compare = [&](int position, bool is_one) {
        sum += std::max(0, is_one ? channel[position] : -channel[position]);
    };
    for (int position = 0; position < graph.shared_bits(); ++position)
        compare(position, posteriors[position] < 0);
    for (const Layer& layer : graph.layers) {
        for (int check = 0; layer.owns_last && check < graph.z; ++check) {
            bool is_one = false;
            for (int edge = 0; edge < layer.shared_degree(); ++edge)
                is_one ^= posteriors[graph.position(layer, edge, check)] < 0;
            compare(graph.position(layer, layer.degree - 1, check), is_one);
        }
    }
    return sum;
}

int plausible_discrepancy(const Graph& graph, const int8_t* channel)
{
    static const InformationTables tables;
    ByMagnitude counts{};
    for (int position = 0; position < graph.bits(); ++position)
        if (channel[position] != known_zero)
            ++counts[std::abs(channel[position])];
    const auto total = [&](const ByMagnitude& information) {
        return std::inner_product(counts.begin(), counts.end(), information.begin(), 0);
    };
    int plausible = -1;
    if (total(tables.expected) < graph.k * (whole_bit + whole_bit / 32))
        return plausible;
    // Chernoff's bound: a random word has a density of i bits with a probability of at most 2^-i.
    for (const Density& density : tables.densities)
        if (const int spare = total(density.agreeing) - (graph.k + spare_bits) * whole_bit;
            spare >= 0)
            plausible = std::max(plausible, spare / density.per_step);
    return plausible;
}

} // namespace gr::nr_ldpc
