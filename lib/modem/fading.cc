#include "modem/fading.h"

#include "base/require.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{

RayleighFading::RayleighFading(uint64_t seed, int coherence)
    : noise_(seed), gains_(seed ^ 0x9E3779B97F4A7C15),
      coherence_(require_range("coherence", coherence, 1, 1 << 30))
{
}

void RayleighFading::apply(const std::complex<float>* input, size_t symbols, double noise_variance,
                           uint64_t stream, uint64_t first_symbol, std::complex<float>* output,
                           float* variances) const
{
    constexpr size_t piece = 1024;
    static constexpr float zeros[2 * piece] = {};
    float gains[2 * piece], noise[2 * piece];
    for (size_t done = 0; done < symbols; done += piece) {
        const size_t count = std::min(piece, symbols - done);
        const uint64_t first = first_symbol + done, first_fade = first / coherence_;
        const size_t fades = (first + count - 1) / coherence_ - first_fade + 1;
        gains_.add(zeros, 2 * fades, std::sqrt(0.5F), stream, 2 * first_fade, gains);
        noise_.add(zeros, 2 * count, std::sqrt(0.5F), stream, 2 * first, noise);

        uint64_t left_in_fade = coherence_ - first % coherence_;
        for (size_t fade = 0, i = 0; fade < fades; ++fade, left_in_fade = coherence_) {
            const float re = gains[2 * fade], im = gains[2 * fade + 1];
            // The noise has no preferred phase, so only the magnitude of h shows.
            const float variance = noise_variance / std::max(re * re + im * im, 1e-12F);
            const float sigma = std::sqrt(variance);
            for (const size_t end = std::min<uint64_t>(count, i + left_in_fade); i < end; ++i) {
                output[done + i] =
                    input[done + i] + sigma * std::complex(noise[2 * i], noise[2 * i + 1]);
                variances[done + i] = variance;
            }
        }
    }
}

} // namespace gr::nr_ldpc
