/// @file
/// Frames with a marker in front and a randomiser over them, as CCSDS sends them.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>
#include <gnuradio/nr_ldpc/frame_marking.h>

namespace gr::nr_ldpc
{

/// A block that randomises each coded frame and puts a marker in front of it, as CCSDS does.
///
/// It takes n bits for each frame, and gives the marker and n bits. Each byte holds one bit.
///
/// @code
/// const auto marker = frame_marker_bb::make(load_code("ccsds-c2"));
/// @endcode
class NR_LDPC_API frame_marker_bb : virtual public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<frame_marker_bb>;

    /// Makes the block.
    /// @param code A Code or a MatrixCode.
    /// @param marker A name, or 8 to 1024 bits. See BitPattern.
    /// @param randomiser A name, or bits that start anew with each frame. See BitPattern.
    /// @return The new block.
    /// @throws std::invalid_argument There is no such name, or the bits are not allowed.
    static sptr make(const Code& code, const BitPattern& marker = "ccsds",
                     const BitPattern& randomiser = "ccsds");

    /// Returns how many input bits belonged to the frame in which the stream ended.
    virtual uint64_t leftover_items() const = 0;
};

/// A block that finds frames by their markers, and undoes the randomiser.
///
/// It takes one float for each bit, at any scale and in either polarity. It gives whole frames of n
/// LLRs, in which a positive value means bit 1. A frame leaves once the marker behind it has
/// arrived. A frame whose start is uncertain leaves as erasures, so that no decoder calls it `ok`.
///
/// @code
/// const auto sync = frame_sync_ff::make(load_code("ccsds-c2"), "0x1ACFFC1D", "none");
/// const bool is_locked = sync->counts().is_locked;
/// @endcode
class NR_LDPC_API frame_sync_ff : virtual public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<frame_sync_ff>;

    /// Makes the block.
    /// @param code A Code or a MatrixCode.
    /// @param marker A name, or 8 to 1024 bits. See BitPattern.
    /// @param randomiser A name, or bits that start anew with each frame. See BitPattern.
    /// @return The new block.
    /// @throws std::invalid_argument There is no such name, or the bits are not allowed.
    static sptr make(const Code& code, const BitPattern& marker = "ccsds",
                     const BitPattern& randomiser = "ccsds");

    /// Returns what the block has met so far. This is safe while it runs.
    virtual SyncCounts counts() const = 0;
};

} // namespace gr::nr_ldpc
