// Frames with a marker in front and a randomiser over them, as CCSDS sends them.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>
#include <gnuradio/nr_ldpc/frame_marking.h>

namespace gr::nr_ldpc
{

/// n coded bits in, and the marker with the randomised bits out, one bit in a byte.
class NR_LDPC_API frame_marker_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<frame_marker_bb>;

    static sptr make(const Code& code, const BitPattern& marker = "ccsds",
                     const BitPattern& randomiser = "ccsds");

    /// The bits of the frame in which the stream ended.
    virtual uint64_t leftover_items() const = 0;
};

/// Soft symbols in, of any scale and either polarity, and whole frames of n LLRs out. A positive
/// LLR means bit 1.
///
/// A frame leaves once the marker behind it has arrived. One whose start is in doubt leaves as
/// erasures, so that no decoder calls it ok.
class NR_LDPC_API frame_sync_ff : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<frame_sync_ff>;

    static sptr make(const Code& code, const BitPattern& marker = "ccsds",
                     const BitPattern& randomiser = "ccsds");

    /// Safe while it runs.
    virtual SyncCounts counts() const = 0;
};

} // namespace gr::nr_ldpc
