#include "modem/carrier_equaliser.h"

#include "base/require.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gr::nr_ldpc
{
namespace
{

constexpr double full_turn = 6.283185307179586;
/// In OFDM symbols: short enough to follow an oscillator's wander, and a change of the noise.
constexpr int phase_memory = 16, noise_memory = 64;

void carriers_to_bins(const char* name, std::vector<std::vector<int>>& sets, int fft_len)
{
    for (std::vector<int>& carriers : sets)
        for (int& carrier : carriers)
            carrier =
                (require_range(name, carrier, -fft_len / 2, fft_len - 1) + fft_len / 2) % fft_len;
}

} // namespace

CarrierEqualiser::CarrierEqualiser(OfdmLayout layout) : layout_(std::move(layout))
{
    require_range("fft_len", layout_.fft_len, 2, 1 << 16);
    require_range("cp_len", layout_.cp_len, 0, layout_.fft_len);
    require_range("symbols_skipped", layout_.symbols_skipped, 0, 1 << 16);
    carriers_to_bins("occupied_carriers", layout_.occupied_carriers, layout_.fft_len);
    carriers_to_bins("pilot_carriers", layout_.pilot_carriers, layout_.fft_len);
    if (widest() == 0)
        refuse("occupied_carriers without a carrier is not allowed");
    if (layout_.pilot_carriers.empty())
        layout_.pilot_carriers.emplace_back();
    if (layout_.pilot_symbols.empty())
        layout_.pilot_symbols.emplace_back();
    const auto& carriers = layout_.pilot_carriers;
    const auto& symbols = layout_.pilot_symbols;
    for (size_t set = 0; set < std::lcm(carriers.size(), symbols.size()); ++set)
        if (carriers[set % carriers.size()].size() != symbols[set % symbols.size()].size())
            refuse(
                "pilot_symbols is not allowed: it must have a symbol for each of pilot_carriers");
    reset();
}

int CarrierEqualiser::widest() const
{
    size_t most = 0;
    for (const std::vector<int>& carriers : layout_.occupied_carriers)
        most = std::max(most, carriers.size());
    return static_cast<int>(most);
}

void CarrierEqualiser::reset()
{
    begin_frame(std::vector<Complex>(layout_.fft_len, 1), 0);
    noise_ = 1;
    noise_count_ = 0;
}

void CarrierEqualiser::begin_frame(const std::vector<Complex>& taps, int offset)
{
    if (taps.size() != static_cast<size_t>(layout_.fft_len))
        refuse("a channel estimate of ", taps.size(), " taps is not allowed: fft_len is ",
               layout_.fft_len);
    taps_ = taps;
    offset_ = offset;
    symbol_ = layout_.symbols_skipped;
    phase_count_ = 0;
    // An offset of whole bins turns each OFDM symbol further, during its prefix.
    drift_ = full_turn * offset * layout_.cp_len / layout_.fft_len;
    phase_ = drift_ * layout_.symbols_skipped;
}

CarrierEqualiser::Complex CarrierEqualiser::received(const Complex* bins, int bin) const
{
    bin += offset_;
    return bin >= 0 && bin < layout_.fft_len ? bins[bin] : 0;
}

/// Returns the turn that all carriers share, from a straight line through the pilots' phases.
CarrierEqualiser::Complex CarrierEqualiser::follow_pilots(const Complex* bins)
{
    const auto& carriers = layout_.pilot_carriers[symbol_ % layout_.pilot_carriers.size()];
    const auto& symbols = layout_.pilot_symbols[symbol_ % layout_.pilot_symbols.size()];
    phase_ = std::remainder(phase_ + drift_, full_turn);
    std::complex<double> correlation = 0;
    double energy = 0;
    for (size_t i = 0; i < carriers.size(); ++i) {
        const std::complex<double> got = received(bins, carriers[i]);
        const std::complex<double> expected = taps_[carriers[i]] * symbols[i];
        correlation += got * std::conj(expected);
        energy += std::norm(got) + std::norm(expected);
    }
    if (std::isfinite(energy) && std::abs(correlation) > 0) {
        const double error = std::remainder(std::arg(correlation) - phase_, full_turn);
        const double count = phase_count_ = std::min(phase_count_ + 1, phase_memory);
        // The gains of a least-squares line through `count` points.
        phase_ += error * 2 * (2 * count - 1) / (count * (count + 1));
        drift_ += count > 1 ? error * 6 / (count * (count + 1)) : 0;

        // What the best phase leaves over includes the error of the channel estimate, as it should.
        // Fitting that phase took half a pilot's worth of noise.
        const double left = std::max(0.0, energy - 2 * std::abs(correlation));
        noise_count_ = std::min(noise_count_ + 1, noise_memory);
        noise_ += (left / (static_cast<double>(carriers.size()) - 0.5) - noise_) / noise_count_;
    }
    return std::polar(1.0F, static_cast<float>(phase_));
}

int CarrierEqualiser::equalise(const Complex* bins, Complex* symbols, float* variances)
{
    const Complex turn = follow_pilots(bins);
    const auto& carriers = layout_.occupied_carriers[symbol_++ % layout_.occupied_carriers.size()];
    for (const int bin : carriers) {
        const float power = std::norm(taps_[bin]);
        const bool is_known = std::isnormal(power);
        *symbols++ = is_known ? received(bins, bin) * std::conj(taps_[bin] * turn) / power : 0;
        *variances++ =
            is_known ? static_cast<float>(noise_) / power : std::numeric_limits<float>::infinity();
    }
    return static_cast<int>(carriers.size());
}

} // namespace gr::nr_ldpc
