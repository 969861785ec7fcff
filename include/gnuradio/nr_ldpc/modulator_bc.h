#pragma once

#include <gnuradio/block.h>

namespace gr::nr_ldpc
{

/// Bits to the symbols of TS 38.211 5.1, at unit power. A tag moves to the symbol of its bit.
/// A byte other than 0 or 1 in an unpacked stream is logged, and ends the stream.
class modulator_bc : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<modulator_bc>;

    /// @param modulation BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM or 1024QAM
    /// @param packed eight bits in an input byte, most significant first
    static sptr make(const std::string& modulation, bool packed = false);
};

} // namespace gr::nr_ldpc
