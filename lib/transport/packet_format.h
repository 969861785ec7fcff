// Packets of any length at the rate of one code, with no header and no CRC.
//
// Whole frames are sent as they are. Any other length is split evenly over as many frames as it
// needs, and each becomes a shorter code of the same rate. So no bit is wasted, no frame is much
// weaker than the others, and the coded length tells the receiver the packet's own.
#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>

#include <algorithm>
#include <cstdint>

namespace gr::nr_ldpc
{

struct PacketFrame {
    /// Where it starts in the packet, and in the coded packet.
    int64_t first_bit, first_coded_bit;
    int k, n;
};

constexpr int64_t rounded_up(int64_t value, int64_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

class NR_LDPC_CORE_API PacketFormat
{
public:
    explicit PacketFormat(const Code& code) : code_(code) {}

    const Code& code() const { return code_; }

    /// The coded bits that carry information: `bits` / rate, rounded down.
    int64_t coded_bits(int64_t bits) const { return bits * code_.n() / code_.k(); }
    /// The same, rounded up to a multiple of `unit`. The bits that this adds are not read.
    int64_t sent_bits(int64_t bits, int unit) const;

    bool is_whole_frames(int64_t bits) const { return bits % code_.k() == 0; }
    int64_t frame_count(int64_t bits) const
    {
        // The shorter codes are always 5G's, which hold at most so many bits.
        const int most = is_whole_frames(bits) ? code_.k() : std::min(code_.k(), 8448);
        return (bits + most - 1) / most;
    }
    PacketFrame frame(int64_t bits, int64_t index) const;
    /// Empty if the frame is too short for any code of this rate. Its bits are then repeated.
    std::optional<Code> code_of(const PacketFrame& frame) const;

    /// The lengths, multiples of `unit`, that may arrive as `llrs` values, the most natural first.
    /// An encoder fills the last byte or symbol, and so may a modem.
    std::vector<int64_t> lengths_for(int64_t llrs, int unit) const;

private:
    Code code_;
};

} // namespace gr::nr_ldpc
