#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

namespace gr::nr_ldpc
{

/// Sums over frames of their work, in passes over the layers in use, and of its square.
struct WorkCounts {
    uint64_t frames = 0;
    double work = 0;
    double squared_work = 0;
    /// The sum of their iterations.
    uint64_t iterations = 0;
};

/// n LLRs in and k bits out, for each frame, failed or not. A frame's first item has the tags `ok`
/// (bool) and `iterations` (integer), and with retries `attempts`. Other tags keep their relative
/// place in their frame.
///
/// Each frame, or each packet, also leaves as a PDU of packed bytes, on the port `ok` or `fail`.
/// The stream need not be connected then.
class NR_LDPC_API decoder_fb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<decoder_fb>;

    /// Those of Decoder, but with an automatic `llr_scale`, which suits any demapper.
    static DecoderOptions default_options();

    /// @param packed eight bits in an output byte, most significant first
    /// @param frame_tag the key of a tag that starts a frame, or empty. A tag that comes early cuts
    ///     a frame short. If that frame began on a tag too, erasures complete it. If not, its LLRs
    ///     are dropped. A frame behind a tag that went missing is not ok if it began wrongly.
    /// @param length_tag the key of a tag that starts each packet and gives its length, or empty.
    ///     A packet's first item also gets the tag `packet_ok`. See encoder_bb.
    /// @param input_type float or int8
    /// @param vector_input each input item is a vector of n LLRs
    /// @param tags which frames get the decoder's tags: all, failures or none. With failures, the
    ///     stream's first item has the tag `ok_unless_tagged`.
    static sptr make(const Code& code, const DecoderOptions& options = default_options(),
                     bool packed = false, const std::string& frame_tag = "",
                     const std::string& length_tag = "", const std::string& input_type = "float",
                     bool vector_input = false, const std::string& tags = "all");

    virtual DecoderOptions options() const = 0;
    /// Safe while it runs: frames already begun keep the old options. A refusal changes nothing.
    virtual void set_options(const DecoderOptions& options) = 0;

    /// How many LLRs were dropped in front of a frame tag, or outside any sound packet.
    virtual uint64_t dropped_items() const = 0;
    /// The LLRs of the frame in which the stream ended.
    virtual uint64_t leftover_items() const = 0;
    /// What went wrong in a schedule's function, which ends the stream. Otherwise empty.
    virtual std::string error() const = 0;
    /// Of all frames decoded so far. Safe while it runs.
    virtual WorkCounts work_counts() const = 0;
};

} // namespace gr::nr_ldpc
