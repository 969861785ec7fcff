#include "burst/deframer.h"

#include "code/require.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int lookahead = 2 * head_symbols + 2 * Conditioner::margin;
static_assert(lookahead >= Detector::latency);
constexpr double max_clock_error = 240e-6;
// Noise is this strong once in 10^15 symbols, so a header that then fails is worth a report.
constexpr float certain_strength = 36;
// No header decodes below this, and most of what noise sets off shows less.
constexpr double hopeless_snr_db = -8;

// Beyond this, retries gain too little.
constexpr int short_payload_bytes = 128;

DecoderOptions with_retries(DecoderOptions options, int retries)
{
    if (validated(options).arithmetic != "exact")
        options.retries = std::max(options.retries, retries);
    return options;
}

DecoderOptions header_options(int retries)
{
    DecoderOptions options;
    options.retries = require_range("short_retries", retries, 0, DecoderOptions::max_retries);
    options.iterations = 30;
    return options;
}

/// The samples by which a wrong clock may move the end of a burst.
int clock_slack(int symbols) { return static_cast<int>(std::ceil(2 * symbols * max_clock_error)); }

Reception measured(const Synchroniser& synchroniser, const Detection& detection, bool inverted)
{
    Reception reception;
    reception.start = detection.position / 2;
    reception.snr_db = synchroniser.snr_db();
    reception.carrier_offset = detection.frequency + (inverted ? -1 : 1) * synchroniser.frequency();
    reception.inverted = inverted;
    return reception;
}

} // namespace

Deframer::Deframer(const ReceiverSettings& settings, std::function<void(const Reception&)> deliver)
    : deliver_(std::move(deliver)), detector_(settings.max_carrier_offset),
      header_decoder_(header_options(0)),
      patient_header_decoder_(header_options(settings.short_retries)),
      short_decoder_(with_retries(settings.options, settings.short_retries)),
      payload_decoder_(settings.options)
{
}

void Deframer::advance()
{
    search();
    if (pending_ && heard_until_ + Conditioner::margin <= samples_.end())
        complete(samples_.end());
    const int64_t needed = pending_ ? static_cast<int64_t>(pending_->detection.position)
                                    : std::min(searched_, samples_.end() - lookahead);
    samples_.forget_before(needed - Conditioner::margin - 1);
}

void Deframer::finish()
{
    const int64_t end = samples_.end();
    samples_.extend(lookahead);
    search();
    if (pending_)
        complete(end);
}

// The search goes on inside a payload too: if its transmitter broke off, the next burst is there.
void Deframer::search()
{
    detector_.advance(samples_, heard_until_);
    const int64_t end = samples_.end() - lookahead;
    while (const auto detection = detector_.find(searched_, end))
        searched_ = static_cast<int64_t>(detection->position) + read_head(*detection);
    searched_ = std::max(searched_, end);
}

TransportResult Deframer::decode_header(std::vector<float> llr)
{
    // The known symbols are real, so an inverted spectrum shows only in the sign of Q.
    const auto negate_quadrature = [&llr] {
        for (size_t index = 1; index < llr.size(); index += 2)
            llr[index] = -llr[index];
    };
    if (inverted_)
        negate_quadrature();
    const auto decoded_by = [&llr](TransportDecoder& decoder) {
        return decoder.decode(Header::carrier(), llr.data(), 0, header_c_init);
    };
    if (TransportResult result = decoded_by(header_decoder_); result.ok)
        return result;
    negate_quadrature();
    if (TransportResult result = decoded_by(header_decoder_); result.ok) {
        inverted_ = !inverted_;
        return result;
    }
    negate_quadrature();
    return decoded_by(patient_header_decoder_);
}

int Deframer::read_head(Detection detection)
{
    Synchroniser synchroniser(
        conditioner_.condition(samples_, detection, 2 * head_symbols, 0, false));
    synchroniser.fit_head();
    SoftData soft = synchroniser.demodulate(Header::carrier(), header_modulation, preamble_symbols);
    const TransportResult decoded =
        synchroniser.snr_db() > hopeless_snr_db ? decode_header(soft.llrs) : TransportResult();
    if (!decoded.ok && detection.strength < certain_strength)
        return 3;

    if (pending_)
        complete(detection.position);
    heard_until_ = std::min(heard_until_, static_cast<int64_t>(detection.position));
    Reception unread = measured(synchroniser, detection, false);
    unread.failure = "CRC failed for the header";
    detection.frequency = unread.carrier_offset;
    try {
        if (decoded.ok)
            pending_ = {detection, Header::from_bits(decoded.bits), inverted_};
    } catch (const std::invalid_argument& error) {
        unread.failure = error.what();
    }
    if (pending_) {
        const int symbols = pending_->header.symbols();
        heard_until_ =
            static_cast<int64_t>(detection.position) + 2 * symbols + clock_slack(symbols);
    } else {
        unread.soft = std::move(soft);
        deliver_(unread);
    }
    return 2 * (decoded.ok ? head_symbols : preamble_symbols);
}

void Deframer::complete(double end)
{
    const auto [detection, header, inverted] = *std::exchange(pending_, std::nullopt);
    // A fast clock fits the burst into fewer samples.
    const double present = (end - detection.position) / (2 * (1 - max_clock_error));
    const int symbols =
        static_cast<int>(std::clamp<double>(present, head_symbols, header.symbols()));
    Synchroniser synchroniser(
        conditioner_.condition(samples_, detection, 2 * symbols, clock_slack(symbols), inverted));
    synchroniser.fit_burst(framer_.head(header), symbols);

    const TransportBlock block = header.payload();
    HarqBuffer* harq =
        header.process() ? &processes_.select(*header.process(), header.ndi()) : nullptr;
    Reception reception = measured(synchroniser, detection, inverted);
    reception.header = header;
    reception.soft = synchroniser.demodulate(block, header.modulation(), head_symbols);
    try {
        TransportDecoder& decoder =
            header.length() <= short_payload_bytes ? short_decoder_ : payload_decoder_;
        reception.result =
            decoder.decode(block, reception.soft.llrs.data(), header.rv(), payload_c_init, harq);
    } catch (const std::invalid_argument& error) {
        // A schedule that lists layers does not fit every code.
        reception.header.reset();
        reception.failure = error.what();
    }
    deliver_(reception);
}

} // namespace gr::nr_ldpc::burst
