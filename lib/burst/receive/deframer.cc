#include "burst/receive/deframer.h"

#include "base/require.h"
#include "burst/dsp/numerics.h"
#include "burst/sync/echo_tracker.h"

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

// A burst that is this much noisier than its head has met a change, and not chance.
constexpr double telling_sag_db = 1.5;
// A ramp must explain a burst this much better than a steady carrier does.
constexpr double least_ramp_gain_db = 0.05;
constexpr int max_echo_rounds = 8;

// Beyond this, retries gain too little.
constexpr int short_payload_bytes = 128;

// More gain little: see docs/results.md.
constexpr int short_searches = 8;
// A false header would cut off a burst that is under way, and noise is tried far more often than
// payloads are.
constexpr double header_false_alarm = 1e-7;

DecoderOptions with_retries(DecoderOptions options, int retries)
{
    if (retries > 0 && validated(options).arithmetic != "exact") {
        options.retries = std::max(options.retries, retries);
        options.osd = std::max(options.osd, short_searches);
    }
    return options;
}

DecoderOptions header_options(int retries)
{
    DecoderOptions options;
    options.iterations = 30;
    options.false_alarm = header_false_alarm;
    return with_retries(options,
                        require_range("short_retries", retries, 0, DecoderOptions::max_retries));
}

/// The samples by which a wrong clock may move the end of a burst.
int clock_slack(int symbols) { return static_cast<int>(std::ceil(2 * symbols * max_clock_error)); }

double preamble_snr_db(const Detection& detection)
{
    return decibels(detection.strength / std::max(preamble_symbols - detection.strength, 1.0F));
}

Reception measured(const Synchroniser& synchroniser, const Detection& detection, bool inverted)
{
    Reception reception;
    reception.start = detection.position / 2;
    reception.snr_db = synchroniser.snr_db();
    reception.head_snr_db = std::max(synchroniser.head_snr_db(), preamble_snr_db(detection));
    reception.carrier_offset =
        detection.frequency + (inverted ? -1 : 1) * synchroniser.chirp().frequency;
    reception.inverted = inverted;
    return reception;
}

} // namespace

Deframer::Deframer(const ReceiverSettings& settings, std::function<void(const Reception&)> deliver)
    : deliver_(std::move(deliver)), detector_(settings.max_carrier_offset),
      header_decoder_(header_options(0)),
      patient_header_decoder_(header_options(settings.short_retries))
{
    set_options(settings);
}

void Deframer::set_options(const ReceiverSettings& settings)
{
    short_decoder_.emplace(with_retries(settings.options, settings.short_retries));
    payload_decoder_.emplace(settings.options);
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
    const Baseband head = conditioner_.condition(samples_, detection, 2 * head_symbols, 0, false);
    Reception unread;
    const auto read = [&](Synchroniser::Carrier carrier) {
        Synchroniser synchroniser(head, carrier);
        synchroniser.fit_head();
        unread = measured(synchroniser, detection, false);
        unread.soft =
            synchroniser.demodulate(Header::carrier(), header_modulation, preamble_symbols);
        return unread.snr_db > hopeless_snr_db ? decode_header(unread.soft.llrs)
                                               : TransportResult();
    };
    TransportResult decoded = read(Synchroniser::Carrier::steady);
    if (!decoded.ok && detection.strength < certain_strength)
        return 3;
    if (!decoded.ok)
        decoded = read(Synchroniser::Carrier::sliding);

    if (pending_)
        complete(detection.position);
    heard_until_ = std::min(heard_until_, static_cast<int64_t>(detection.position));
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
        deliver_(unread);
    }
    return 2 * (decoded.ok ? head_symbols : preamble_symbols);
}

Deframer::Fit Deframer::fit_steady(const Pending& burst, int symbols)
{
    Fit fit{burst.detection,
            {conditioner_.condition(samples_, burst.detection, 2 * symbols, clock_slack(symbols),
                                    burst.inverted),
             Synchroniser::Carrier::steady}};
    fit.synchroniser.fit_burst(framer_.head(burst.header), symbols);
    return fit;
}

// A long burst would slide out of the matched filter, so the ramp of its start is taken out first.
Deframer::Fit Deframer::fit_sliding(const Pending& burst, int symbols)
{
    Detection detection = burst.detection;
    int divisor = 1;
    while (symbols / (4 * divisor) > 2 * head_symbols)
        divisor *= 4;
    for (;; divisor /= 4) {
        const int span = symbols / divisor;
        Fit fit{detection,
                {conditioner_.condition(samples_, detection, 2 * span, clock_slack(span),
                                        burst.inverted),
                 Synchroniser::Carrier::sliding}};
        fit.synchroniser.fit_burst(framer_.head(burst.header), span);
        if (divisor == 1)
            return fit;
        const double sign = burst.inverted ? -1 : 1;
        detection.frequency += sign * fit.synchroniser.chirp().frequency;
        detection.ramp += sign * fit.synchroniser.chirp().ramp;
    }
}

void Deframer::decode_payload(Reception& reception, HarqBuffer* harq)
{
    const Header& header = *reception.header;
    TransportDecoder& decoder =
        header.length() <= short_payload_bytes ? *short_decoder_ : *payload_decoder_;
    reception.result = decoder.decode(header.payload(), reception.soft.llrs.data(), header.rv(),
                                      payload_c_init, harq);
}

void Deframer::follow_echoes(const Synchroniser& synchroniser, Reception& reception)
{
    const Header header = *reception.header;
    const TransportBlock block = header.payload();
    EchoTracker tracker(synchroniser.received(), synchroniser.known(), header.modulation());
    Reception retry = reception;
    double best = 0;
    for (int round = 0; round < max_echo_rounds; ++round) {
        const double capacity = tracker.refine();
        if (!(capacity > 1.02 * best))
            return;
        best = capacity;
        if (capacity < header.rate() * block.qm())
            continue;
        retry.soft = tracker.demodulate(block);
        retry.snr_db = tracker.snr_db();
        decode_payload(retry, nullptr);
        if (retry.result.ok) {
            reception = std::move(retry);
            return;
        }
    }
}

// What a steady channel needs comes first. The rest is tried only where the burst shows a change.
Reception Deframer::receive_payload(const Pending& burst, int symbols)
{
    const Header& header = burst.header;
    Fit fit = fit_steady(burst, symbols);
    const bool sags = fit.synchroniser.snr_db() < fit.synchroniser.head_snr_db() - telling_sag_db;
    const bool is_whole = symbols == header.symbols();
    const bool may_change = is_whole && (sags || fit.synchroniser.has_moving_gain());
    const auto adopt_ramp = [&] {
        Fit sliding = fit_sliding(burst, symbols);
        // Chasing a gentle ramp with the gain costs packets, but hardly shows in the SNR.
        const bool is_calmer =
            fit.synchroniser.has_moving_gain() && !sliding.synchroniser.has_moving_gain();
        const double gain_db = sliding.synchroniser.snr_db() - fit.synchroniser.snr_db();
        if (!(gain_db > (is_calmer ? -telling_sag_db : least_ramp_gain_db)))
            return false;
        fit = std::move(sliding);
        return true;
    };
    const auto decoded = [&](HarqBuffer* harq) {
        Reception reception = measured(fit.synchroniser, fit.detection, burst.inverted);
        reception.header = header;
        reception.is_cut_short = !is_whole;
        reception.soft =
            fit.synchroniser.demodulate(header.payload(), header.modulation(), head_symbols);
        try {
            decode_payload(reception, harq);
        } catch (const std::invalid_argument& error) {
            // A schedule that lists layers does not fit every code.
            reception.header.reset();
            reception.failure = error.what();
        }
        return reception;
    };

    if (sags)
        adopt_ramp();
    HarqBuffer* harq = header.process()
                           ? &processes_.get({header.sender().value_or(-1)}, Header::processes)
                                  .select(*header.process(), header.ndi())
                           : nullptr;
    Reception reception = decoded(harq);
    // The sum may be another packet's, as after the transmitter has restarted.
    if (!reception.result.ok && reception.header && harq && harq->transmissions() > 1) {
        if (Reception alone = decoded(nullptr); alone.result.ok) {
            harq->reset();
            return alone;
        }
    }
    if (reception.result.ok || !reception.header || !may_change)
        return reception;

    // The HARQ buffer has this burst already, so the further tries go without it.
    if (!sags && adopt_ramp())
        reception = decoded(nullptr);
    if (!reception.result.ok)
        follow_echoes(fit.synchroniser, reception);
    if (reception.result.ok && harq)
        harq->reset();
    return reception;
}

void Deframer::complete(double end)
{
    const Pending burst = *std::exchange(pending_, std::nullopt);
    // A fast clock fits the burst into fewer samples.
    const double present = (end - burst.detection.position) / (2 * (1 - max_clock_error));
    const double symbols = std::clamp<double>(present, head_symbols, burst.header.symbols());
    deliver_(receive_payload(burst, static_cast<int>(symbols)));
}

} // namespace gr::nr_ldpc::burst
