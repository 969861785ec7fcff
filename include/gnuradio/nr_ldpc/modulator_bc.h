#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/modem.h>

namespace gr::nr_ldpc
{

/// Bits to the symbols of TS 38.211 5.1, at unit power. A tag moves to the symbol of its bit.
/// A byte other than 0 or 1 in an unpacked stream is logged, and ends the stream.
class NR_LDPC_API modulator_bc : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<modulator_bc>;

    /// @param modulation BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM or 1024QAM
    /// @param packed eight bits in an input byte, most significant first
    /// @param length_tag the key of a tag that starts each packet and gives its length, or empty.
    ///     Zeros fill a packet's last symbol, and pi/2-BPSK starts each packet on an even one.
    static sptr make(const std::string& modulation, bool packed = false,
                     const std::string& length_tag = "");
    /// The same for any constellation.
    static sptr make_for_points(const Points& points, bool packed = false,
                                const std::string& length_tag = "");

    /// The items at the end of the stream that made no whole symbols.
    virtual uint64_t leftover_items() const = 0;
    /// With a length tag: the items of malformed packets, and those outside any packet.
    virtual uint64_t dropped_items() const = 0;
};

} // namespace gr::nr_ldpc
