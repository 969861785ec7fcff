#pragma once

#include <gnuradio/nr_ldpc/code.h>
#include <gnuradio/nr_ldpc/frame_marking.h>

namespace gr::nr_ldpc
{

/// The bits that stand in front of each frame, and the n that are added to it.
struct NR_LDPC_CORE_API Marking {
    Marking(const Code& code, const BitPattern& given_marker, const BitPattern& given_randomiser);

    /// From one marker to the next.
    int period() const { return static_cast<int>(marker.size() + randomiser.size()); }

    std::vector<uint8_t> marker, randomiser;
};

} // namespace gr::nr_ldpc
