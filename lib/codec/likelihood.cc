#include "codec/likelihood.h"

#include <gnuradio/nr_ldpc/decoder_options.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::nr_ldpc
{
namespace
{

// Information is counted in 4096ths of a bit.
constexpr int whole_bit = 4096;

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

NoiseTest::NoiseTest(const Graph& graph, int free_bits, double false_alarm)
    : graph_(graph),
      allowed_chance_(graph.k <= DecoderOptions::max_osd_k ? std::ldexp(false_alarm, -free_bits)
                                                           : 0),
      needed_(free_bits * whole_bit - static_cast<int>(whole_bit * std::log2(false_alarm)))
{
}

bool NoiseTest::start(const int8_t* channel)
{
    static const InformationTables tables;
    counts_ = {};
    for (int position = 0; position < graph_.bits(); ++position)
        if (channel[position] != known_zero)
            ++counts_[std::abs(channel[position])];
    const auto total = [&](const ByMagnitude& information) {
        return std::inner_product(counts_.begin(), counts_.end(), information.begin(), 0);
    };
    // A random word has a density of i bits with a probability of at most 2^-i.
    easy_ = -1;
    for (const Density& density : tables.densities)
        if (const int spare = total(density.agreeing) - needed_; spare >= 0)
            easy_ = std::max(easy_, spare / density.per_step);
    const int message = std::min(needed_, graph_.k * whole_bit);
    return total(tables.expected) >= message + message / 32;
}

// A random word contradicts each value with a chance of a half, so its discrepancy has an exact
// distribution, however the values were rounded, clipped or erased.
bool NoiseTest::passes(int discrepancy)
{
    if (passes_easily(discrepancy) || allowed_chance_ == 0)
        return passes_easily(discrepancy);
    const int length = discrepancy + 1;
    // chances_[channel_limit + d] is that of a discrepancy of at most d.
    next_.assign(channel_limit + length, 0);
    chances_ = next_;
    std::fill_n(&chances_[channel_limit], length, 1);
    for (int size = 1; size <= channel_limit; ++size) {
        for (int count = 0; count < counts_[size]; ++count) {
            const double* const before = &chances_[channel_limit];
            double* const after = &next_[channel_limit];
            for (int sum = 0; sum < length; ++sum)
                after[sum] = (before[sum] + before[sum - size]) / 2;
            chances_.swap(next_);
        }
    }
    return chances_.back() <= allowed_chance_;
}

} // namespace gr::nr_ldpc
