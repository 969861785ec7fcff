#pragma once

#include "burst/dsp/vector_math.h"
#include "burst/receive/hints.h"
#include "burst/receive/listener.h"

namespace gr::nr_ldpc::burst
{

/// How the receiver is faring. Levels are against a full scale of 1, since the last report.
struct Status {
    /// In symbols from the start of the stream.
    double time = 0;
    double level_db = 0, noise_floor_db = 0, dc_db = 0;
    /// The shares of I and Q values that were at full scale, and that were no usable number.
    double clipping = 0, invalid = 0;
    /// From the start of the stream.
    int64_t bursts = 0, headers_failed = 0, payloads_failed = 0;
    /// Of the last burst.
    std::optional<double> carrier_offset, snr_db;
    bool inverted = false;
    /// What is probably wrong, or empty.
    std::string hint;
};

/// A radio's samples to receptions, with a report at fixed intervals and at the end.
class Receiver
{
public:
    static constexpr int report_symbols = 65536;

    Receiver(const ReceiverSettings& settings, std::function<void(const Reception&)> deliver,
             std::function<void(const Status&)> report);

    void set_options(const DecoderOptions& options) { listener_.set_options(options); }
    void push(const Sample* samples, size_t count);
    /// Ends the stream, if any samples have come since it last ended.
    void finish();

private:
    void note(const Reception& reception);
    void report();
    std::string hint() const;

    const ReceiverSettings settings_;
    /// The samples that one pass through the stages takes, and those between two reports.
    const int64_t slice_, report_samples_;
    std::function<void(const Reception&)> deliver_;
    std::function<void(const Status&)> report_;
    Listener listener_;
    SpectrumWatch watch_;
    std::vector<Sample> sanitised_;
    int64_t received_ = 0;
    /// The listener's time at the last report.
    int64_t reported_ = 0;
    bool is_open_ = false;
    Status status_;
    /// These start anew after each report.
    Levels levels_;
    int passed_ = 0;
    Losses losses_;
};

} // namespace gr::nr_ldpc::burst
