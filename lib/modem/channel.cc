#include "modem/channel.h"

#include "base/require.h"
#include "modem/fading.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

/// Few enough to stay in the first-level cache from one stage to the next.
constexpr size_t symbols_at_once = 1024;

} // namespace

struct AwgnChannel::Impl {
    int qm;
    double noise_variance;
    Modulator modulator;
    Demodulator demodulator;
    GaussianNoise noise;
    std::optional<RayleighFading> fading;
};

AwgnChannel::AwgnChannel(const std::string& modulation, const std::string& method,
                         double noise_variance, uint64_t seed, std::optional<int> coherence)
    : impl_(std::make_shared<Impl>(Impl{
          bits_per_symbol(modulation), require_range("noise_variance", noise_variance, 0.0, 1e12),
          Modulator(modulation), Demodulator(modulation, method), GaussianNoise(seed),
          coherence ? std::optional(RayleighFading(seed, *coherence)) : std::nullopt}))
{
}

void AwgnChannel::transmit(const uint8_t* bits, size_t count, uint64_t number, float* llr) const
{
    const auto& [qm, noise_variance, modulator, demodulator, noise, fading] = *impl_;
    if (count % qm != 0)
        refuse("a frame of ", count, " bits is not allowed: it must be a multiple of qm=", qm);
    if (qm <= 2 && !fading) {
        // Each bit has an axis to itself, so its LLR is Gaussian, with a variance twice its mean.
        const float mean =
            4 / (qm * std::max<double>(noise_variance, Demodulator::min_noise_variance));
        const float sigma = noise_variance > 0 ? std::sqrt(2 * mean) : 0;
        for (size_t i = 0; i < count; ++i)
            llr[i] = bits[i] * (2 * mean) - mean;
        noise.add(llr, count, sigma, number, 0, llr);
        return;
    }
    std::complex<float> symbols[symbols_at_once];
    auto* axes = reinterpret_cast<float*>(symbols);
    for (size_t done = 0; done < count / qm; done += symbols_at_once) {
        const size_t length = std::min(symbols_at_once, count / qm - done);
        modulator.modulate(bits + done * qm, length, symbols);
        if (fading) {
            float variances[symbols_at_once];
            fading->apply(symbols, length, noise_variance, number, done, symbols, variances);
            demodulator.demodulate_each(symbols, length, variances, llr + done * qm);
            continue;
        }
        noise.add(axes, 2 * length, std::sqrt(noise_variance / 2), number, 2 * done, axes);
        demodulator.demodulate(symbols, length, noise_variance, llr + done * qm);
    }
}

} // namespace gr::nr_ldpc
