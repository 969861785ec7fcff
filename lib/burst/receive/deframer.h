#pragma once

#include "burst/detect/detector.h"
#include "burst/sync/synchroniser.h"
#include "burst/transmit/framer.h"
#include "transport/harq_processes.h"
#include "transport/recent.h"

#include <functional>

namespace gr::nr_ldpc::burst
{

/// What became of one burst.
struct Reception {
    /// When its preamble began, in symbols from the start of the stream.
    double start = 0;
    double snr_db = 0;
    /// Of the head or of the preamble alone, whichever is higher: a fast change spoils them least.
    double head_snr_db = 0;
    /// As a fraction of the symbol rate.
    double carrier_offset = 0;
    /// I and Q were swapped, or one of them negated.
    bool inverted = false;
    /// The stream ended, or another burst began, before this one's end.
    bool is_cut_short = false;
    /// Empty if it could not be read; `failure` then says why.
    std::optional<Header> header;
    std::string failure;
    /// The payload's, or without a header the header's own. The LLRs are still scrambled.
    SoftData soft;
    TransportResult result;
};

/// A range of frequencies, in symbol rates from the middle of what the radio gives.
struct Band {
    double centre = 0, reach = 0;
};

struct ReceiverSettings {
    /// A whole number, unless there is a `band`.
    double samples_per_symbol;
    double max_carrier_offset;
    /// The least number of retries for a header, and for a short payload in 8-bit arithmetic.
    int short_retries;
    DecoderOptions options;
    /// Where else to look for bursts.
    std::optional<Band> band;
};

/// Finds and decodes the bursts in a stream of two samples a symbol. It holds no more samples than
/// one burst has.
class Deframer
{
public:
    Deframer(const ReceiverSettings& settings, std::function<void(const Reception&)> deliver);

    /// Takes the decoder's options from these.
    void set_options(const ReceiverSettings& settings);

    /// Extend this, and then call advance().
    Stream<Sample>& input() { return samples_; }
    int64_t end() const { return samples_.end(); }
    void advance();
    /// Ends the stream. A burst that is cut short is decoded from what there is.
    void finish();
    /// The sample at which the last burst whose header was read ends, or will end.
    int64_t heard_until() const { return heard_until_; }
    /// When the burst that is still coming in began, in symbols.
    std::optional<double> pending_start() const
    {
        return pending_ ? std::optional(pending_->detection.position / 2) : std::nullopt;
    }

private:
    struct Pending {
        Detection detection;
        Header header;
        bool inverted;
    };

    /// A burst, as one model of its carrier explains it.
    struct Fit {
        Detection detection;
        Synchroniser synchroniser;
    };

    void search();
    /// Returns how many samples behind the detection the search should go on.
    int read_head(Detection detection);
    /// Tries the spectrum both ways round, and leaves in inverted_ the way that worked.
    TransportResult decode_header(std::vector<float> llr);
    /// Decodes the pending burst from the samples before `end`.
    void complete(double end);
    Fit fit_steady(const Pending& burst, int symbols);
    Fit fit_sliding(const Pending& burst, int symbols);
    /// Puts the payload's LLRs through the decoder, and the outcome into `reception`.
    void decode_payload(Reception& reception, HarqBuffer* harq);
    /// Decodes a failed payload again, as long as following its echoes makes it clearer.
    void follow_echoes(const Synchroniser& synchroniser, Reception& reception);
    Reception receive_payload(const Pending& burst, int symbols);

    std::function<void(const Reception&)> deliver_;
    Detector detector_;
    Conditioner conditioner_;
    TransportDecoder header_decoder_, patient_header_decoder_;
    std::optional<TransportDecoder> short_decoder_, payload_decoder_;
    /// By sender, so that the bursts of two are never combined.
    Recent<HarqProcesses> processes_;
    Framer framer_;
    Stream<Sample> samples_{-2 * Conditioner::margin, 0};
    int64_t searched_ = 0, heard_until_ = 0;
    bool inverted_ = false;
    std::optional<Pending> pending_;
};

} // namespace gr::nr_ldpc::burst
