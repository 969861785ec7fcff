#include "burst/synchroniser.h"

#include "burst/interpolator.h"
#include "burst/timing.h"

#include <gnuradio/nr_ldpc/modem.h>

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc::burst
{
namespace
{

// A fit is good for this many times the symbols that it was made from.
constexpr int growth = 2;
// A larger correction, in symbols, has gone beyond the detector's straight part and is repeated.
constexpr double settled_correction = 0.08;
constexpr int max_corrections = 4;

} // namespace

Synchroniser::Synchroniser(const std::vector<Sample>& samples, const Detection& detection)
    : samples_(samples), start_(detection.position), frequency_(detection.frequency)
{
}

void Synchroniser::select_known(const std::vector<Sample>& head, int count)
{
    known_.clear();
    for (int index = 0; index < count; ++index) {
        if (index < static_cast<int>(head.size()))
            known_.push_back({index, head[index]});
        else if (is_reference(index))
            known_.push_back({index, reference_symbol(index)});
    }
}

std::vector<Sample> Synchroniser::sampled(int count, double delay) const
{
    auto values = interpolate(samples_, start_ + 2 * delay, 2 * (1 + clock_error_), count);
    derotate(values, frequency_);
    return values;
}

void Synchroniser::measure(int count)
{
    received_ = sampled(count, 0);
    const double residual = residual_frequency(received_, known_);
    frequency_ += residual;
    derotate(received_, residual);
    equalise();
}

void Synchroniser::equalise()
{
    equalised_ = equaliser_.apply(received_);
    track_ = GainTrack(equalised_, known_);
}

double Synchroniser::correct_timing()
{
    if (track_.signal <= 0)
        return 0;
    const int count = static_cast<int>(equalised_.size());
    const TimingError error =
        TimingError::is_weak(track_)
            ? TimingError::early_late(equaliser_.apply(sampled(count, 0.5)), known_, track_,
                                      clock_error_)
            : TimingError::from_neighbours(equalised_, known_, track_, clock_error_);
    start_ -= 2 * error.first;
    clock_error_ -= error.drift;
    return std::max(std::abs(error.at(0)), std::abs(error.at(count)));
}

void Synchroniser::fit_head()
{
    select_known({}, head_symbols);
    measure(head_symbols);
}

void Synchroniser::fit_burst(const std::vector<Sample>& head, int count)
{
    for (int span = head_symbols;; span = std::min(count, span * growth)) {
        select_known(head, span);
        measure(span);
        // An echo would pull the timing aside, so the equaliser comes first.
        if (span == head_symbols) {
            equaliser_.train(received_, known_, track_);
            equalise();
        }
        for (int made = 1; correct_timing() > settled_correction && made < max_corrections; ++made)
            measure(span);
        if (span == count)
            break;
    }
    measure(count);
    equaliser_.train(received_, known_, track_);
    equalise();
}

std::vector<float> Synchroniser::llrs(const TransportBlock& block, const std::string& modulation,
                                      int first) const
{
    const Demodulator demodulator(modulation);
    const int end = static_cast<int>(equalised_.size());
    std::vector<float> all(block.g());
    float* next = all.data();
    for (int begin = first; begin < end; begin += stretch_symbols) {
        const Sample gain = track_.at(begin);
        const double power = std::norm(gain);
        std::array<Sample, stretch_symbols> data;
        size_t count = 0;
        for (int index = begin; index < std::min(end, begin + stretch_symbols); ++index)
            if (!is_reference(index))
                data[count++] = equalised_[index] * std::conj(gain) / std::norm(gain);
        if (power > track_.noise * 1e-6)
            demodulator.demodulate(data.data(), count, track_.noise / power, next);
        next += count * block.qm();
    }
    return all;
}

double Synchroniser::snr_db() const { return 10 * std::log10(track_.signal / track_.noise); }

} // namespace gr::nr_ldpc::burst
