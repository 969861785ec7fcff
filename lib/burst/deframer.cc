#include "burst/deframer.h"

#include "burst/synchroniser.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::nr_ldpc::burst
{
namespace
{

// The samples before and behind a burst that its recovery may read.
constexpr int margin = 32;
constexpr size_t lookahead = 2 * head_symbols + margin;
constexpr double max_clock_error = 240e-6;
// Noise is this strong once in 10^15 samples, so a header that then fails is worth a report.
constexpr float certain_strength = 36;

DecoderOptions header_options()
{
    DecoderOptions options;
    options.iterations = 30;
    return options;
}

/// Silence in place of NaN, and of values whose products would not fit a float.
Sample sanitised(Sample sample)
{
    const float size = std::abs(sample.real()) + std::abs(sample.imag());
    return size > 1e-15F && size < 1e15F ? sample : Sample();
}

Reception measured(const Synchroniser& synchroniser, double position)
{
    Reception reception;
    reception.start = position / 2;
    reception.snr_db = synchroniser.snr_db();
    reception.carrier_offset = synchroniser.frequency();
    return reception;
}

} // namespace

Deframer::Deframer(const DecoderOptions& options, std::function<void(const Reception&)> deliver)
    : deliver_(std::move(deliver)), header_decoder_(header_options()), payload_decoder_(options),
      samples_(margin), origin_(-margin), searched_(margin)
{
}

void Deframer::push(const Sample* samples, size_t count)
{
    samples_.resize(samples_.size() + count);
    std::transform(samples, samples + count, samples_.end() - count, sanitised);
    search();
    if (pending_) {
        const double length = 2 * pending_->header.symbols() * (1 + max_clock_error);
        if (pending_->detection.position + length + margin <= samples_.size())
            complete(samples_.size());
    }
    drop_old_samples();
}

void Deframer::finish()
{
    const size_t end = samples_.size();
    samples_.resize(end + lookahead);
    search();
    if (pending_)
        complete(end);
    drop_old_samples();
}

// The search goes on inside a payload too: if its transmitter broke off, the next burst is there.
void Deframer::search()
{
    while (searched_ + lookahead < samples_.size()) {
        const size_t end = samples_.size() - lookahead;
        const auto detection = find_preamble(samples_.data(), searched_, end);
        searched_ =
            detection ? static_cast<size_t>(detection->position) + read_head(*detection) : end;
    }
}

size_t Deframer::read_head(const Detection& detection)
{
    Synchroniser synchroniser(samples_, detection);
    synchroniser.fit_head();
    const auto llr = synchroniser.llrs(Header::carrier(), header_modulation, preamble_symbols);
    const auto decoded = header_decoder_.decode(Header::carrier(), llr.data(), 0, header_c_init);
    if (!decoded.ok && detection.strength < certain_strength)
        return 3;

    if (pending_)
        complete(detection.position);
    Reception unread = measured(synchroniser, origin_ + detection.position);
    unread.failure = "CRC failed for the header";
    try {
        if (decoded.ok)
            pending_ = {{detection.position, synchroniser.frequency(), detection.strength},
                        Header::from_bits(decoded.bits)};
    } catch (const std::invalid_argument& error) {
        unread.failure = error.what();
    }
    if (!pending_)
        deliver_(unread);
    return 2 * (decoded.ok ? head_symbols : preamble_symbols);
}

void Deframer::complete(double end)
{
    const auto [detection, header] = *std::exchange(pending_, std::nullopt);
    // A fast clock fits the burst into fewer samples.
    const double present = (end - detection.position) / (2 * (1 - max_clock_error));
    Synchroniser synchroniser(samples_, detection);
    synchroniser.fit_burst(framer_.head(header), static_cast<int>(std::clamp<double>(
                                                     present, head_symbols, header.symbols())));

    const TransportBlock block = header.payload();
    const auto llr = synchroniser.llrs(block, header.modulation(), head_symbols);
    HarqBuffer* harq =
        header.process() ? &processes_.select(*header.process(), header.ndi()) : nullptr;
    Reception reception = measured(synchroniser, origin_ + detection.position);
    reception.header = header;
    try {
        reception.result =
            payload_decoder_.decode(block, llr.data(), header.rv(), payload_c_init, harq);
    } catch (const std::invalid_argument& error) {
        // A schedule that lists layers does not fit every code.
        reception.header.reset();
        reception.failure = error.what();
    }
    deliver_(reception);
}

void Deframer::drop_old_samples()
{
    const size_t needed = pending_ ? static_cast<size_t>(pending_->detection.position) : searched_;
    // Moving the rest down pays only once most of the samples are old.
    if (needed < samples_.size() / 2 + margin)
        return;
    const size_t old = needed - margin;
    samples_.erase(samples_.begin(), samples_.begin() + old);
    origin_ += old;
    searched_ -= old;
    if (pending_)
        pending_->detection.position -= old;
}

} // namespace gr::nr_ldpc::burst
