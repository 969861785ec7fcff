/// @file
/// The two blocks of the burst modem, which carries packets on a single carrier.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

namespace gr::nr_ldpc
{

/// The settings of a burst_framer.
struct BurstSettings {
    /// QPSK, 16QAM, 64QAM or 256QAM.
    std::string modulation = "QPSK";
    /// The code rate, from 0.25 to 0.925.
    double rate = 0.5;
    /// From 2 to 256. The signal is 1.35 times as wide as the symbol rate.
    int samples_per_symbol = 4;
    /// The RMS amplitude of a burst. Up to 0.3, no sample exceeds 1.
    double amplitude = 0.3;
    /// The key of the tag that starts each burst and gives its length in samples.
    std::string length_tag = "packet_len";
    /// The size of the radio's buffers in samples if it sends only full ones, or else 0. Zeros then
    /// fill the last buffer.
    int buffer_samples = 0;
    /// The radio's sample rate in Hz, or 0. With it, those zeros wait while the radio is busy.
    double sample_rate = 0;
};

/// A block that sends each PDU as one burst of complex samples. In Python it is
/// `burst_transmitter`.
///
/// The message port `in` takes PDUs of up to 65,535 bytes. The block makes each burst only when the
/// last has gone out, and gives no samples between bursts. A PDU that cannot be sent leaves on
/// `fail`, with a `reason` in its metadata.
///
/// @code
/// BurstSettings settings;
/// settings.modulation = "16QAM";
/// const auto transmitter = burst_framer::make(settings);
/// @endcode
class NR_LDPC_API burst_framer : public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<burst_framer>;

    /// Makes the block.
    /// @param settings The format of the bursts, and what the radio needs.
    /// @return The new block.
    /// @throws std::invalid_argument A setting is out of range.
    static sptr make(const BurstSettings& settings = {});

    /// Changes the format from the next burst on.
    /// @param modulation QPSK, 16QAM, 64QAM or 256QAM.
    /// @param rate The code rate, from 0.25 to 0.925.
    /// @param amplitude The RMS amplitude of a burst.
    /// @throws std::invalid_argument An argument is out of range.
    virtual void set_format(const std::string& modulation, double rate, double amplitude) = 0;

    /// Returns how many PDUs wait for their burst. A fast sender pauses while it is high.
    virtual size_t backlog() = 0;

protected:
    using gr::block::block;
};

/// A block that finds and decodes the bursts of a burst_framer. In Python it is `burst_receiver`.
///
/// The input takes complex samples at any level. The outputs are message ports:
/// - `ok` gives each payload whose CRCs hold, and `fail` each burst that was heard and lost.
/// - `status` gives a dictionary of levels and counts every 65,536 symbols.
/// - `symbols` gives 1,024 of each burst's symbols, and `llrs` gives each payload's LLRs.
///
/// @code
/// const auto receiver = burst_deframer::make(4, 0.1);
/// @endcode
class NR_LDPC_API burst_deframer : public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<burst_deframer>;

    /// Makes a receiver for bursts near the middle of the band.
    /// @param samples_per_symbol From 2 to 256.
    /// @param max_carrier_offset How far to search on each side, in symbol rates, up to 0.4.
    /// @param short_retries The least `retries` for headers, and for payloads of up to 128 bytes.
    /// @param options The decoder's options. `crc` must be empty.
    /// @return The new block.
    /// @throws std::invalid_argument An argument or an option is not allowed.
    static sptr make(int samples_per_symbol = 4, double max_carrier_offset = 0.3,
                     int short_retries = 64, const DecoderOptions& options = {});

    /// Makes a receiver that takes any sample rate, and finds bursts anywhere in a part of the
    /// band. Each burst's `carrier_offset` is counted from the middle of the whole band.
    /// @param samples_per_symbol From 1.4 to 10,000. It need not be a whole number.
    /// @param centre The middle of that part, in symbol rates from the middle of the band.
    /// @param reach How far that part extends on each side, in symbol rates.
    /// @param max_carrier_offset How far to search around each signal, in symbol rates, up to 0.4.
    /// @param short_retries The least `retries` for headers, and for payloads of up to 128 bytes.
    /// @param options The decoder's options. `crc` must be empty.
    /// @return The new block.
    /// @throws std::invalid_argument An argument or an option is not allowed.
    static sptr make_for_band(double samples_per_symbol, double centre, double reach,
                              double max_carrier_offset = 0.3, int short_retries = 64,
                              const DecoderOptions& options = {});

    /// Changes the decoder's options from the next payload on.
    /// @param options The new options. `crc` must be empty.
    /// @throws std::invalid_argument An option is not allowed.
    virtual void set_options(const DecoderOptions& options) = 0;

protected:
    using gr::block::block;
};

} // namespace gr::nr_ldpc
