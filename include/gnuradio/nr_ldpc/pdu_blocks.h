// Transport blocks as PDUs. Each PDU on `in` comes out once, in order: on `ok`, or on `fail` with a
// `reason` in its metadata. Other metadata passes through.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

#include <optional>

namespace gr::nr_ldpc
{

/// What holds for a PDU whose metadata has no key of the same name. See TransportBlock.
struct PduSettings {
    /// The encoder takes the size from each PDU. Without one, the decoder finds it from the
    /// number of LLRs.
    std::optional<int> a;
    double rate = 0.5;
    /// For the encoder, and only for PDUs of the size and rate above. The decoder counts its LLRs.
    std::optional<int> g;
    int qm = 1;
    int layers = 1;
    std::optional<int> n_ref;
    int rv = 0;
    std::optional<int> c_init;
    /// Payloads have eight bits in a byte, most significant first. Not a key of the metadata.
    bool packed = true;
};

/// Payloads to coded bits, one in a byte. It adds the settings that it used to the metadata.
class NR_LDPC_API transport_encoder : public gr::block
{
public:
    using sptr = std::shared_ptr<transport_encoder>;
    static sptr make(const PduSettings& settings = {});

    /// These hold from the next PDU on.
    virtual void set_settings(const PduSettings& settings) = 0;

    /// The PDUs that have come and have not yet gone out. A fast sender waits while this is high.
    virtual size_t backlog() const = 0;

protected:
    using gr::block::block;
};

/// LLRs (float, double or int8) to payloads. It adds `code_block_ok`, `iterations` and `attempts`.
///
/// PDUs with the same `process` are combined until their block passes, `ndi` changes, `new_data`
/// is true, or the size changes. A PDU fails if it could take the processes' buffers past
/// `harq_megabytes`. Other PDUs are decoded in batches, of those that are already waiting.
class NR_LDPC_API transport_decoder : public gr::block
{
public:
    using sptr = std::shared_ptr<transport_decoder>;
    static sptr make(const PduSettings& settings, const DecoderOptions& options, int processes = 16,
                     int harq_megabytes = 2000);

    /// These hold from the next PDU on. The HARQ buffers are kept.
    virtual void set_options(const DecoderOptions& options) = 0;
    /// These hold from the next PDU on.
    virtual void set_settings(const PduSettings& settings) = 0;

    /// The PDUs that have come and have not yet gone out. A fast sender waits while this is high.
    virtual size_t backlog() const = 0;

protected:
    using gr::block::block;
};

} // namespace gr::nr_ldpc
