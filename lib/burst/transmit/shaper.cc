#include "burst/transmit/shaper.h"

#include "burst/dsp/pulses.h"
#include "burst/dsp/vector_math.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr size_t pulse_symbols = 16;

} // namespace

Shaper::Shaper(int samples_per_symbol, double amplitude) : taps_(samples_per_symbol)
{
    std::vector<float> pulse =
        root_raised_cosine(pulse_symbols / 2 * samples_per_symbol, samples_per_symbol);
    const double energy = std::inner_product(pulse.begin(), pulse.end(), pulse.begin(), 0.0);
    const double gain = amplitude * std::sqrt(samples_per_symbol / energy);
    pulse.resize((pulse_symbols + 1) * samples_per_symbol);
    for (int phase = 0; phase < samples_per_symbol; ++phase)
        for (int age = pulse_symbols; age >= 0; --age)
            taps_[phase].push_back(gain * pulse[age * samples_per_symbol + phase]);
}

std::vector<Sample> Shaper::shape(const std::vector<Sample>& symbols, size_t first,
                                  size_t count) const
{
    std::vector<Sample> recent(pulse_symbols + count), branch, samples(count * taps_.size());
    std::copy_backward(symbols.begin() + (first - std::min(first, pulse_symbols)),
                       symbols.begin() + first + count, recent.end());
    for (size_t phase = 0; phase < taps_.size(); ++phase) {
        branch.assign(count, Sample());
        add_filtered(recent.data(), taps_[phase], count, branch.data());
        for (size_t symbol = 0; symbol < count; ++symbol)
            samples[symbol * taps_.size() + phase] = branch[symbol];
    }
    return samples;
}

} // namespace gr::nr_ldpc::burst
