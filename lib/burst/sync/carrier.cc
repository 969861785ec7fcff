#include "burst/sync/carrier.h"

#include "burst/dsp/numerics.h"
#include "burst/dsp/smoothing.h"

namespace gr::nr_ldpc::burst
{
namespace
{

/// Sums over known symbols, with their modulation taken off.
std::vector<Sums> stretches_of(const std::vector<Sample>& symbols,
                               const std::vector<KnownSymbol>& known)
{
    std::vector<Sums> stretches((symbols.size() + stretch_symbols - 1) / stretch_symbols);
    for (auto next = known.begin(); next != known.end();) {
        const int stretch = next->index / stretch_symbols;
        Sums sums;
        for (; next != known.end() && next->index / stretch_symbols == stretch; ++next) {
            const Complex gain = product(symbols[next->index], std::conj(next->value));
            sums = sums + Sums{gain, std::norm(gain), 1};
        }
        stretches[stretch] = sums;
    }
    return stretches;
}

} // namespace

double residual_frequency(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known)
{
    return slow_frequency(stretches_of(symbols, known)) / stretch_symbols;
}

Chirp residual_chirp(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known)
{
    return slow_chirp(stretches_of(symbols, known)).stretched(1.0 / stretch_symbols);
}

GainTrack::GainTrack(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known,
                     const std::vector<int>& steps)
{
    const std::vector<Sums> stretches = stretches_of(symbols, known);
    const int count = static_cast<int>(stretches.size());
    std::vector<int> breaks;
    for (const int step : steps)
        if (const int stretch = (step + stretch_symbols / 2) / stretch_symbols; stretch < count)
            breaks.push_back(stretch);
    const std::vector<Sums> others = best_surroundings(stretches, breaks, &memory);

    std::vector<double> errors(count);
    gains.resize(count);
    for (int index = 0; index < count; ++index) {
        gains[index] = Sample((others[index] + stretches[index]).mean());
        errors[index] = stretches[index].squared_error(others[index].mean());
        signal += std::norm(gains[index]);
        noise += errors[index];
    }
    signal /= count;
    // No radio is cleaner than this, and a noiseless simulation must not divide by zero.
    const double least_noise = std::max(signal * 1e-5, 1e-30);
    noise = std::max(noise / std::max<size_t>(known.size(), 1), least_noise);

    breaks.push_back(count);
    for (const int end : breaks) {
        // The mean counts as one more known symbol, for a part that has few or none.
        double error = noise, measured = 1;
        for (int index = static_cast<int>(noises.size()); index < end; ++index) {
            error += errors[index];
            measured += stretches[index].count;
        }
        noises.resize(end, std::max(error / measured, least_noise));
    }
}

} // namespace gr::nr_ldpc::burst
