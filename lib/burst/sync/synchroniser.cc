#include "burst/sync/synchroniser.h"

#include "burst/dsp/numerics.h"
#include "burst/sync/timing.h"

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
// The filters spread a step in the level over this many symbols each way.
constexpr int step_reach = 2;

} // namespace

Synchroniser::Synchroniser(const Baseband& burst, Carrier carrier)
    : carrier_(carrier), signal_(burst.samples), start_(burst.start)
{
    for (const int sample : burst.steps)
        steps_.push_back(std::max(0L, std::lround((sample - start_) / 2)));
}

bool Synchroniser::is_near_step(int index) const
{
    const auto next = std::lower_bound(steps_.begin(), steps_.end(), index - step_reach);
    return next != steps_.end() && *next <= index + step_reach;
}

void Synchroniser::select_known(const std::vector<Sample>& head, int count)
{
    known_.clear();
    for (int index = 0; index < std::min(count, head_symbols); ++index) {
        if (!head.empty())
            known_.push_back({index, head[index]});
        else if (is_reference(index))
            known_.push_back({index, reference_symbol(index)});
    }
    for (int index = head_symbols + stretch_symbols - 1; index < count; index += stretch_symbols)
        known_.push_back({index, reference_symbol(index)});
    const auto is_spoilt = [this](const KnownSymbol& symbol) { return is_near_step(symbol.index); };
    known_.erase(std::remove_if(known_.begin(), known_.end(), is_spoilt), known_.end());
}

std::vector<Sample> Synchroniser::sampled(int count, double delay) const
{
    auto values = signal_.symbols(start_ + 2 * delay, clock_error_, count);
    chirp_.remove_from(values);
    return values;
}

void Synchroniser::measure(int count)
{
    received_ = sampled(count, 0);
    const Chirp residual = carrier_ == Carrier::sliding
                               ? residual_chirp(received_, known_)
                               : Chirp{residual_frequency(received_, known_)};
    chirp_.add(residual);
    residual.remove_from(received_);
    equalise();
}

void Synchroniser::equalise()
{
    equalised_ = equaliser_.apply(received_);
    track_ = GainTrack(equalised_, known_, steps_);
}

void Synchroniser::train_equaliser()
{
    const bool was_transparent = equaliser_.is_transparent();
    equaliser_.train(received_, known_, track_);
    if (!was_transparent || !equaliser_.is_transparent())
        equalise();
}

double Synchroniser::correct_timing()
{
    if (track_.signal <= 0 || known_.size() < stretch_symbols)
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
    head_snr_db_ = snr_db();
}

void Synchroniser::fit_burst(const std::vector<Sample>& head, int count)
{
    std::vector<int> spans;
    for (int span = count; span > head_symbols; span /= growth)
        spans.insert(spans.begin(), span);
    spans.insert(spans.begin(), head_symbols);
    for (const int span : spans) {
        select_known(head, span);
        measure(span);
        // An echo would pull the timing aside, so the equaliser comes first.
        if (span == head_symbols)
            train_equaliser();
        for (int made = 1; correct_timing() > settled_correction && made < max_corrections; ++made)
            measure(span);
        if (span == head_symbols)
            head_snr_db_ = snr_db();
    }
    measure(count);
    train_equaliser();
}

SoftData Synchroniser::demodulate(const TransportBlock& block, const std::string& modulation,
                                  int first) const
{
    const Demodulator demodulator(modulation);
    const int end = static_cast<int>(equalised_.size()), qm = block.qm();
    SoftData soft{std::vector<Sample>(end - first), std::vector<float>(block.g())};
    size_t done = 0;
    for (int begin = first; begin < end; begin += stretch_symbols) {
        const int stop = std::min(end, begin + stretch_symbols);
        const float power = std::norm(track_.at(begin)),
                    noise = track_.noises[begin / stretch_symbols];
        const Sample inverse = std::conj(track_.at(begin)) / std::max(power, 1e-12F);
        Sample* symbols = &soft.symbols[done];
        int count = 0;
        if (begin >= head_symbols) {
            // The pilot is the last of each stretch.
            count = std::min(stop - begin, stretch_symbols - 1);
            std::copy_n(&equalised_[begin], count, symbols);
        } else {
            for (int index = begin; index < stop; ++index)
                if (!is_reference(index))
                    symbols[count++] = equalised_[index];
        }
        for (int index = 0; index < count; ++index)
            symbols[index] = product(symbols[index], inverse);
        if (power > noise * 1e-6)
            demodulator.demodulate(symbols, count, noise / power, &soft.llrs[done * qm]);
        for (int index = begin, place = done; index < stop && !steps_.empty(); ++index) {
            if (!is_reference(index) && is_near_step(index))
                std::fill_n(&soft.llrs[place * qm], qm, 0);
            place += !is_reference(index);
        }
        done += count;
    }
    soft.symbols.resize(done);
    return soft;
}

double Synchroniser::snr_db() const { return decibels(track_.signal / track_.noise); }

} // namespace gr::nr_ldpc::burst
