#include "modem/channel.h"

#include "code/require.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

/// Few enough to stay in the first-level cache from one stage to the next.
constexpr size_t symbols_at_once = 1024;

} // namespace

AwgnChannel::AwgnChannel(const std::string& modulation, const std::string& method,
                         double noise_variance, uint64_t seed, std::optional<int> coherence)
    : qm_(bits_per_symbol(modulation)),
      noise_variance_(require_range("noise_variance", noise_variance, 0.0, 1e12)),
      modulator_(modulation), demodulator_(modulation, method), noise_(seed)
{
    if (coherence)
        fading_.emplace(seed, *coherence);
}

void AwgnChannel::transmit(const uint8_t* bits, size_t count, uint64_t number, float* llr) const
{
    if (count % qm_ != 0)
        refuse("a frame of ", count, " bits is not allowed: it must be a multiple of qm=", qm_);
    if (qm_ <= 2 && !fading_) {
        // Each bit has an axis to itself, so its LLR is Gaussian, with a variance twice its mean.
        const float mean =
            4 / (qm_ * std::max<double>(noise_variance_, Demodulator::min_noise_variance));
        const float sigma = noise_variance_ > 0 ? std::sqrt(2 * mean) : 0;
        for (size_t i = 0; i < count; ++i)
            llr[i] = bits[i] * (2 * mean) - mean;
        noise_.add(llr, count, sigma, number, 0, llr);
        return;
    }
    std::complex<float> symbols[symbols_at_once];
    auto* axes = reinterpret_cast<float*>(symbols);
    for (size_t done = 0; done < count / qm_; done += symbols_at_once) {
        const size_t length = std::min(symbols_at_once, count / qm_ - done);
        modulator_.modulate(bits + done * qm_, length, symbols);
        if (fading_) {
            float variances[symbols_at_once];
            fading_->apply(symbols, length, noise_variance_, number, done, symbols, variances);
            demodulator_.demodulate_each(symbols, length, variances, llr + done * qm_);
            continue;
        }
        noise_.add(axes, 2 * length, std::sqrt(noise_variance_ / 2), number, 2 * done, axes);
        demodulator_.demodulate(symbols, length, noise_variance_, llr + done * qm_);
    }
}

} // namespace gr::nr_ldpc
