#include "codec/likelihood.h"

#include "code/rate_matching.h"
#include "kernels/quantised.h"

#include <cmath>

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

Code mother_code(const Code& code)
{
    const int z = code.lifting_size();
    const int filler = std::min(code.filler_bits(),
                                (information_columns(code.base_graph()) - punctured_columns) * z);
    return {code.k(), code.mother_length() - filler, code.base_graph(), 0, 1, {}, z};
}

} // namespace

Likelihood::Likelihood(const Code& code)
    : whole_(mother_code(code)), encoder_(whole_), kernels_(bit_kernels(code.k())),
      word_(whole_.n())
{
}

void Likelihood::observe(const int8_t* channel, size_t length)
{
    static const InformationTables tables;
    channel_ = channel;
    length_ = static_cast<int>(length);
    ByMagnitude counts{};
    for (size_t position = 0; position < length; ++position)
        if (channel[position] != known_zero)
            ++counts[std::abs(channel[position])];
    const auto total = [&](const ByMagnitude& information) {
        int sum = 0;
        for (int size = 0; size <= channel_limit; ++size)
            sum += counts[size] * information[size];
        return sum;
    };
    // Chernoff's bound: a random word has a density of i bits with a probability of at most 2^-i.
    plausible_ = -1;
    for (const Density& density : tables.densities)
        if (const int spare = total(density.agreeing) - (whole_.k() + spare_bits) * whole_bit;
            spare >= 0)
            plausible_ = std::max(plausible_, spare / density.per_step);
    is_hopeless_ =
        plausible_ < 0 || total(tables.expected) < whole_.k() * (whole_bit + whole_bit / 32);
}

int Likelihood::discrepancy(const uint8_t* bits)
{
    kernels_.pack(bits, whole_.k(), encoder_.message(0));
    encoder_.encode(1);
    kernels_.unpack(encoder_.selected(0), word_.size(), word_.data());
    int sum = 0;
    for_each_selected_run(whole_, [&](int position, int sent, int length) {
        position += punctured_columns * whole_.lifting_size();
        for (int i = 0; i < std::min(length, length_ - position); ++i)
            sum += std::max(0, channel_[position + i] * (2 * word_[sent + i] - 1));
    });
    return sum;
}

} // namespace gr::nr_ldpc
