/// @file
/// Transport blocks as PDUs. Each PDU on `in` comes out once, in order: on `ok`, or on `fail` with
/// a `reason` in its metadata. Other metadata passes through.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

#include <optional>

namespace gr::nr_ldpc
{

/// The format of a transport block. A PDU's metadata key of the same name replaces a member for
/// that PDU.
struct PduSettings {
    /// The payload in bits. If it is empty, the encoder takes each PDU's own size, and the decoder
    /// finds the size from the number of LLRs.
    std::optional<int> a;
    /// The target code rate, above 0 and up to 1.
    double rate = 0.5;
    /// The transmitted bits, for the encoder. It holds only for PDUs of the size and rate above. If
    /// it is empty, there are as many as give the rate.
    std::optional<int> g;
    /// The bits in a symbol: 1, 2, 4, 6, 8 or 10.
    int qm = 1;
    /// The MIMO layers, from 1 to 4.
    int layers = 1;
    /// The limit on each code block's circular buffer in bits, if there is one.
    std::optional<int> n_ref;
    /// The redundancy version, from 0 to 3.
    int rv = 0;
    /// The scrambling seed, 0 or more. If it is empty, the bits are not scrambled.
    std::optional<int> c_init;
    /// Whether each byte of a payload holds eight bits, most significant first, or one. This is not
    /// a key of the metadata.
    bool packed = true;
};

/// A block that encodes each PDU on `in` as one transport block of TS 38.212.
///
/// It gives PDUs of coded bits on `ok`, with one bit in each byte. It adds the settings that it
/// used to the metadata.
///
/// @code
/// PduSettings settings;
/// settings.qm = 2;
/// const auto encoder = transport_encoder::make(settings);
/// @endcode
class NR_LDPC_API transport_encoder : public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<transport_encoder>;

    /// Makes the block.
    /// @param settings The format.
    /// @return The new block.
    /// @throws std::invalid_argument A setting is out of range.
    static sptr make(const PduSettings& settings = {});

    /// Changes the format from the next PDU on.
    /// @param settings The new format.
    /// @throws std::invalid_argument A setting is out of range.
    virtual void set_settings(const PduSettings& settings) = 0;

    /// Returns how many PDUs have come in and not yet gone out. A fast sender pauses while it is
    /// high.
    virtual size_t backlog() const = 0;

protected:
    using gr::block::block;
};

/// A block that decodes each PDU on `in` as one transport block of TS 38.212, with HARQ.
///
/// It takes LLRs as floats, doubles or int8, and gives payloads on `ok`. It adds `code_block_ok`,
/// `iterations` and `attempts` to the metadata, with a value for each code block.
///
/// PDUs with the same `process` key are combined until their block passes. A process starts afresh
/// if `ndi` changes, if `new_data` is true, or if the size changes. Other PDUs are decoded in
/// batches, of those that are already waiting.
///
/// @code
/// PduSettings settings;
/// settings.qm = 2;
/// const auto decoder = transport_decoder::make(settings, decoder_fb::default_options());
/// @endcode
class NR_LDPC_API transport_decoder : public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<transport_decoder>;

    /// Makes the block.
    /// @param settings The format.
    /// @param options How to decode. `crc` must be empty.
    /// @param processes How many HARQ processes there are, from 1 to 256.
    /// @param harq_megabytes The most memory for all HARQ buffers, in MB. A PDU that could exceed
    ///     it fails.
    /// @return The new block.
    /// @throws std::invalid_argument An argument, a setting or an option is not allowed.
    static sptr make(const PduSettings& settings, const DecoderOptions& options, int processes = 16,
                     int harq_megabytes = 2000);

    /// Changes the decoder's options from the next PDU on. The HARQ buffers are kept.
    /// @param options The new options. `crc` must be empty.
    /// @throws std::invalid_argument An option is not allowed.
    virtual void set_options(const DecoderOptions& options) = 0;

    /// Changes the format from the next PDU on.
    /// @param settings The new format.
    /// @throws std::invalid_argument A setting is out of range.
    virtual void set_settings(const PduSettings& settings) = 0;

    /// Returns how many PDUs have come in and not yet gone out. A fast sender pauses while it is
    /// high.
    virtual size_t backlog() const = 0;

protected:
    using gr::block::block;
};

} // namespace gr::nr_ldpc
