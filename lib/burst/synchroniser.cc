#include "burst/synchroniser.h"

#include "burst/interpolator.h"

#include <gnuradio/nr_ldpc/modem.h>

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc::burst
{
namespace
{

// What is expected of the clock before the burst has shown it, as a standard deviation.
constexpr double usual_clock_error = 100e-6;
// The gain of the timing detector: twice the slope of the raised cosine at its first zero.
constexpr double timing_slope = 1.78;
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

void Synchroniser::measure(int count)
{
    received_ = interpolate(samples_, start_, 2 * (1 + clock_error_), count);
    derotate(received_, frequency_);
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

// A late sample holds some of the next symbol and less of the last (Mueller and Muller). A straight
// line through that lateness, over the known symbols, gives the start and the clock error.
double Synchroniser::correct_timing(const std::vector<Sample>& head)
{
    if (track_.signal <= 0)
        return 0;
    const double noise = track_.noise / track_.signal;
    double weights = 0, times = 0, squares = 0, lateness = 0, moment = 0;
    for (const auto& [index, value] : known_) {
        if (index == 0 || index + 1 == static_cast<int>(equalised_.size()))
            continue;
        const Sample gain = track_.at(index);
        const bool among_known = index + 1 < static_cast<int>(head.size());
        const Sample slope = among_known ? gain * (head[index + 1] - head[index - 1])
                                         : equalised_[index + 1] - equalised_[index - 1];
        const double late = ((equalised_[index] - gain * value) * std::conj(slope)).real() /
                            (timing_slope * track_.signal);
        const double weight = timing_slope * timing_slope / (noise * (among_known ? 1 : 1 + noise));
        weights += weight;
        times += weight * index;
        squares += weight * index * index;
        lateness += weight * late;
        moment += weight * late * index;
    }
    const double prior = 1 / (usual_clock_error * usual_clock_error);
    const double drift = (moment + prior * clock_error_ - times * lateness / weights) /
                         (squares + prior - times * times / weights);
    clock_error_ -= drift;
    const double first = (lateness - drift * times) / weights;
    start_ -= 2 * first;
    return std::max(std::abs(first), std::abs(first + drift * equalised_.size()));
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
        for (int made = 1; correct_timing(head) > settled_correction && made < max_corrections;
             ++made)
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
