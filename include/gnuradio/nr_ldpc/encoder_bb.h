#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>

namespace gr::nr_ldpc
{

/// A block that encodes a stream of bytes: k bits in and n bits out, for each frame.
///
/// A tag keeps its relative place in its frame. In a plain stream of single bits, a byte other than
/// 0 or 1 is logged and ends the stream.
///
/// @code
/// const auto encoder = encoder_bb::make(Code(528, 1320));
/// const auto flowgraph = gr::make_top_block("transmitter");
/// flowgraph->connect(encoder, 0, modulator_bc::make("QPSK"), 0);
/// @endcode
class NR_LDPC_API encoder_bb : virtual public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<encoder_bb>;

    /// Makes the block.
    /// @param code A Code or a MatrixCode.
    /// @param packed Whether each byte holds eight bits, most significant first, in and out.
    /// @param length_tag The key of a tag that starts each packet and gives its length, or empty. A
    ///     packet that is not whole frames is sent in shorter frames, at the same rate.
    /// @param pad Whether zeros fill the last frame of the stream, or of each packet.
    /// @return The new block.
    /// @throws std::invalid_argument `packed` is set, and k or n is not a multiple of 8.
    static sptr make(const Code& code, bool packed = false, const std::string& length_tag = "",
                     bool pad = false);

    /// Returns how many input items belonged to the frame in which the stream ended, padded or not.
    virtual uint64_t leftover_items() const = 0;
    /// Returns how many input items lay in malformed packets, or outside any packet.
    virtual uint64_t dropped_items() const = 0;
};

} // namespace gr::nr_ldpc
