#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>

namespace gr::nr_ldpc
{

/// k bits in and n coded bits out, for each frame. A tag keeps its relative place in its frame.
/// A byte other than 0 or 1 in an unpacked stream is logged, and ends the stream.
class NR_LDPC_API encoder_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<encoder_bb>;

    /// @param packed eight bits in a byte, most significant first, in and out
    /// @param length_tag the key of a tag that starts each packet and gives its length, or empty.
    ///     A packet that is not whole frames is sent in shorter ones, at the same rate.
    /// @param pad fill the last frame of the stream, or of each packet, with zeros
    static sptr make(const Code& code, bool packed = false, const std::string& length_tag = "",
                     bool pad = false);

    /// The items of the frame in which the stream ended, whether they were padded or not.
    virtual uint64_t leftover_items() const = 0;
    /// With a length tag: the items of malformed packets, and those outside any packet.
    virtual uint64_t dropped_items() const = 0;
};

} // namespace gr::nr_ldpc
