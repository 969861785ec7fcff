// The packet modem. docs/burst-modem.md describes its ports.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

namespace gr::nr_ldpc
{

struct BurstSettings {
    std::string modulation = "QPSK";
    double rate = 0.5;
    int samples_per_symbol = 4;
    /// The RMS of a burst. Up to 0.3, no sample exceeds 1.
    double amplitude = 0.3;
    /// The tag at the start of each burst gives its length in samples.
    std::string length_tag = "packet_len";
    /// For a radio that sends only full buffers: their size. Zeros then fill the last one.
    int buffer_samples = 0;
    /// With the radio's rate, the zeros wait for more bursts while the radio is still busy.
    double sample_rate = 0;
};

/// PDUs on `in` to bursts of samples. It makes each burst only when the last has gone out.
class NR_LDPC_API burst_framer : public gr::block
{
public:
    using sptr = std::shared_ptr<burst_framer>;

    static sptr make(const BurstSettings& settings = {});

    /// These hold from the next burst on.
    virtual void set_format(const std::string& modulation, double rate, double amplitude) = 0;

    /// The PDUs whose bursts have not been begun.
    virtual size_t backlog() = 0;

protected:
    using gr::block::block;
};

/// A radio's samples to messages on `ok`, `fail`, `status`, `symbols` and `llrs`.
class NR_LDPC_API burst_deframer : public gr::block
{
public:
    using sptr = std::shared_ptr<burst_deframer>;

    /// @param max_carrier_offset as a fraction of the symbol rate, up to 0.4
    /// @param short_retries the least `retries` for headers, and for payloads up to 128 bytes
    static sptr make(int samples_per_symbol = 4, double max_carrier_offset = 0.3,
                     int short_retries = 64, const DecoderOptions& options = {});
    /// Takes any sample rate, and finds the bursts anywhere within `reach` of `centre`. Those are
    /// in symbol rates from the middle of the band, and so is each burst's `carrier_offset`.
    static sptr make_for_band(double samples_per_symbol, double centre, double reach,
                              double max_carrier_offset = 0.3, int short_retries = 64,
                              const DecoderOptions& options = {});

    /// These hold from the next payload on.
    virtual void set_options(const DecoderOptions& options) = 0;

protected:
    using gr::block::block;
};

} // namespace gr::nr_ldpc
