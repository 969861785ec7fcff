#include "blocks/hints/level_hints.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{

void PowerHint::observe(const gr_complex* symbols, size_t count, gr::logger& log)
{
    constexpr size_t most_points = 1024, least_symbols = 256, symbols_for_each_point = 16;
    for (size_t i = 0; i < count && !is_over_; ++i) {
        const gr_complex symbol = symbols[i];
        if (!std::isfinite(std::norm(symbol)) || points_.size() > most_points)
            is_over_ = true;
        // Zeros are the gaps between bursts.
        if (is_over_ || symbol == gr_complex())
            continue;
        points_.emplace(symbol.real(), symbol.imag());
        if ((is_over_ =
                 ++seen_ >= std::max(least_symbols, symbols_for_each_point * points_.size())))
            conclude(log);
    }
}

void PowerHint::conclude(gr::logger& log) const
{
    std::complex<double> sum;
    double power = 0;
    for (const auto& [real, imaginary] : points_) {
        sum += std::complex<double>(real, imaginary);
        power += std::norm(std::complex<double>(real, imaginary));
    }
    const auto count = static_cast<double>(points_.size());
    power /= count;
    // Data that is far from random shows only a part of the constellation.
    const bool is_whole =
        (points_.size() & (points_.size() - 1)) == 0 && std::norm(sum / count) < 1e-3 * power;
    const double decibels = 10 * std::log10(power / expected_);
    if (is_whole && std::abs(decibels) > 0.2)
        log.warn("the symbols have a power of {:.3g} and not {:.3g}, so the SNR is {:.1f} dB {:s} "
                 "than was set: give this block their constellation as its modulation",
                 power, expected_, std::abs(decibels), decibels > 0 ? "higher" : "lower");
}

void DefaultVarianceHint::observe(const gr_complex* symbols, size_t count, gr::logger& log)
{
    constexpr size_t window = 1024, early_windows = 8, later_gap = 255 * window;
    for (size_t i = 0; !is_over_;) {
        const size_t skipped = std::min(to_skip_, count - i);
        to_skip_ -= skipped;
        if ((i += skipped) == count)
            return;
        const double square = std::norm(symbols[i++]);
        squares_ += square;
        fourth_powers_ += square * square;
        if (++seen_ < window)
            continue;
        to_skip_ = ++windows_ < early_windows ? 0 : later_gap;
        const double power = squares_ / window,
                     kurtosis = fourth_powers_ / window / (power * power);
        squares_ = fourth_powers_ = 0;
        seen_ = 0;
        // QAM has a kurtosis of 1.4, and noise of 2, give or take 0.07.
        if (kurtosis < 1.62 && power > power_ / 2 && power < power_ + 0.4) {
            is_over_ = true;
            log.warn("noise_variance is 1, its default, but these symbols have far less noise. "
                     "That loses frames of 64QAM and above, even clean ones: set it to "
                     "10 ** (-EsN0_dB / 10), such as 0.01 for 20 dB, or give it by noise_tag");
        }
    }
}

} // namespace gr::nr_ldpc
