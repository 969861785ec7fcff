#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/code.h>

namespace gr::nr_ldpc
{

/// k bits in and n coded bits out, for each frame. A tag keeps its relative place in its frame.
/// A byte other than 0 or 1 in an unpacked stream is logged, and ends the stream.
class encoder_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<encoder_bb>;

    /// @param packed eight bits in a byte, most significant first, in and out
    static sptr make(const Code& code, bool packed = false);
};

} // namespace gr::nr_ldpc
