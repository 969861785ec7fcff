#pragma once

#include "burst/detector.h"
#include "burst/framer.h"
#include "transport/harq_processes.h"

#include <functional>

namespace gr::nr_ldpc::burst
{

/// What became of one burst.
struct Reception {
    /// When its preamble began, in symbols from the start of the stream.
    double start = 0;
    double snr_db = 0;
    /// As a fraction of the symbol rate.
    double carrier_offset = 0;
    /// Empty if it could not be read; `failure` then says why.
    std::optional<Header> header;
    std::string failure;
    TransportResult result;
};

/// Finds and decodes the bursts in a stream from the matched filter, at two samples a symbol.
/// It holds no more samples than one burst has.
class Deframer
{
public:
    Deframer(const DecoderOptions& options, std::function<void(const Reception&)> deliver);

    void push(const Sample* samples, size_t count);
    /// Ends the stream. A burst that is cut short is decoded from what there is.
    void finish();

private:
    struct Pending {
        Detection detection;
        Header header;
    };

    void search();
    /// Returns how many samples behind the detection the search should go on.
    size_t read_head(const Detection& detection);
    /// Decodes the pending burst from the samples before `end`.
    void complete(double end);
    void drop_old_samples();

    std::function<void(const Reception&)> deliver_;
    TransportDecoder header_decoder_, payload_decoder_;
    HarqProcesses processes_{Header::processes};
    Framer framer_;
    std::vector<Sample> samples_;
    /// The place of samples_[0] in the stream.
    int64_t origin_;
    size_t searched_;
    std::optional<Pending> pending_;
};

} // namespace gr::nr_ldpc::burst
