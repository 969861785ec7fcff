// gr-fec's tagged and async wrappers announce each packet by set_frame_size(), and then go ahead
// whatever it returns. Most ask for the size of the output, and a size of 0 refuses the packet.
// Others assume a size, and only an exception keeps them from publishing wrong bits. Which wrapper
// is calling shows only in what it asks, so the questions are recorded.
#pragma once

#include "code/require.h"

#include <gnuradio/nr_ldpc/code.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::nr_ldpc
{

/// The first parameter of generic_work, which is const from GNU Radio 3.10.11 on.
template <typename Codec, typename Input>
Input work_input(void (Codec::*)(Input, void*));

/// Never below the true ratio: the wrappers multiply lengths by it, and truncate.
inline double ratio_rounded_up(double output, double input)
{
    const double ratio = output / input;
    return std::fma(ratio, input, -output) < 0 ? std::nextafter(ratio, 2 * ratio) : ratio;
}

/// The packet that a wrapper last announced. Until one does, it is a single frame.
class FecPacket
{
public:
    explicit FecPacket(const Code& code) : code_(code), bits_(code.k()) {}

    void announce(unsigned information_bits)
    {
        const unsigned most = std::numeric_limits<int>::max() / std::max(code_.k(), code_.n());
        const unsigned whole = information_bits / code_.k();
        frames_ = information_bits % code_.k() == 0 && whole <= most ? whole : 0;
        bits_ = information_bits;
        announced_ = true;
        asked_output_size = asked_conversion = false;
    }

    bool announced() const { return announced_; }
    bool asynchronous() const { return announced_ && asked_conversion; }
    /// 0 if the packet is refused.
    int frames() const { return frames_; }

    std::string refusal() const
    {
        return joined("a packet of ", bits_,
                      " information bits is not allowed: it must hold whole "
                      "frames of k=",
                      code_.k(), " bits, which are n=", code_.n(),
                      " bits when coded. "
                      "For any length, use transport_encoder and transport_decoder");
    }

    /// The async wrappers cut packed output to whole bytes. Only then do they ask for no input
    /// size.
    void require_whole_bytes(int output_bits) const
    {
        if (asynchronous() && !asked_input_size && output_bits % 8 != 0)
            refuse("an output of ", output_bits,
                   " bits is not allowed in a packed async wrapper: "
                   "it must be a multiple of 8. Use unpacked PDUs");
    }

    bool asked_input_size = false, asked_output_size = false, asked_conversion = false;

private:
    Code code_;
    unsigned bits_;
    int frames_ = 1;
    bool announced_ = false;
};

} // namespace gr::nr_ldpc
