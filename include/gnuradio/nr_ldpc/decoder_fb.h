#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

namespace gr::nr_ldpc
{

/// Sums over the frames that a decoder_fb has decoded.
struct WorkCounts {
    /// The number of frames.
    uint64_t frames = 0;
    /// The sum of their work. The unit is one pass over the layers in use.
    double work = 0;
    /// The sum of the squares of their work.
    double squared_work = 0;
    /// The sum of their iterations.
    uint64_t iterations = 0;
};

/// A block that decodes a stream: n LLRs in and k bits out, for each frame.
///
/// A frame that fails gives its bits too. A frame's first item has the tags `ok` (bool) and
/// `iterations` (integer). It also has `attempts` if the frame took more than one, and always with
/// `retries` or `osd`. Other tags keep their relative place in their frame.
///
/// Each frame, or each packet, also leaves as a PDU of packed bytes on the port `ok` or `fail`. If
/// you use those, the output stream need not be connected.
///
/// @code
/// DecoderOptions options = decoder_fb::default_options();
/// options.schedule = "adaptive";
/// options.arithmetic = "auto";
/// const auto decoder = decoder_fb::make(Code(528, 1320), options);
/// const auto flowgraph = gr::make_top_block("receiver");
/// flowgraph->connect(demodulator_cf::make("QPSK"), 0, decoder, 0);
/// @endcode
class NR_LDPC_API decoder_fb : virtual public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<decoder_fb>;

    /// Returns the defaults of Decoder, but with an automatic `llr_scale` that suits any demapper.
    static DecoderOptions default_options();

    /// Makes the block.
    /// @param code A Code or a MatrixCode.
    /// @param options How to decode.
    /// @param packed Whether each output byte holds eight bits, most significant first, or one.
    /// @param frame_tag The key of a tag that starts a frame, or empty. A tag that comes early cuts
    ///     a frame short. If that frame began on a tag too, erasures complete it. If not, its LLRs
    ///     are dropped. If a tag is missing, a frame that then began in the wrong place is not
    ///     `ok`.
    /// @param length_tag The key of a tag that starts each packet and gives its length, or empty.
    ///     It is for the packets of an encoder_bb with that key. A packet's first item also gets
    ///     the tag `packet_ok`.
    /// @param input_type "float" or "int8".
    /// @param vector_input Whether each input item is a vector of n LLRs.
    /// @param tags Which frames get the decoder's tags: "all", "failures" or "none". With
    ///     "failures", the stream's first item has the tag `ok_unless_tagged`.
    /// @return The new block.
    /// @throws std::invalid_argument An argument or an option is not allowed, both tag keys are
    ///     given, or `packed` is set and k is not a multiple of 8.
    static sptr make(const Code& code, const DecoderOptions& options = default_options(),
                     bool packed = false, const std::string& frame_tag = "",
                     const std::string& length_tag = "", const std::string& input_type = "float",
                     bool vector_input = false, const std::string& tags = "all");

    /// Returns the options in force.
    virtual DecoderOptions options() const = 0;

    /// Changes the options. This is safe while the block runs.
    /// @param options The new options. Frames that were already begun keep the old ones.
    /// @throws std::invalid_argument An option is not allowed. Nothing changes then.
    virtual void set_options(const DecoderOptions& options) = 0;

    /// Returns how many LLRs were dropped in front of a frame tag, or outside any valid packet.
    virtual uint64_t dropped_items() const = 0;
    /// Returns how many input items belonged to the frame in which the stream ended.
    virtual uint64_t leftover_items() const = 0;
    /// Returns the error with which your own function ended the stream, or an empty string.
    virtual std::string error() const = 0;
    /// Returns the sums over all frames decoded so far. This is safe while the block runs.
    virtual WorkCounts work_counts() const = 0;
};

} // namespace gr::nr_ldpc
