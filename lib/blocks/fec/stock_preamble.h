// GNU Radio's packet_rx example finds a header of rate 1/3 by correlating with the default access
// code, each bit three times. A header that is to be found must start that way, whatever its code.
#pragma once

#include <gnuradio/nr_ldpc/code.h>

#include <cstdint>

namespace gr::nr_ldpc::stock_preamble
{

constexpr int bits = 64, repeats = 3, coded_bits = bits * repeats;

constexpr uint8_t bit(int index) { return 0xACDDA4E2F28C20FC >> (bits - 1 - index) & 1; }

inline bool suits(const Code& code) { return code.k() > bits && code.n() == repeats * code.k(); }

inline bool starts(const uint8_t* message)
{
    for (int i = 0; i < bits; ++i)
        if (message[i] != bit(i))
            return false;
    return true;
}

/// Three quarters of the signs agree, as they do by chance in 3 of 10^12 frames.
inline bool is_heard_in(const float* llr, int positive_bit)
{
    int agreeing = 0;
    for (int i = 0; i < coded_bits; ++i)
        agreeing += bit(i / repeats) == positive_bit ? llr[i] > 0 : llr[i] < 0;
    return 4 * agreeing >= 3 * coded_bits;
}

} // namespace gr::nr_ldpc::stock_preamble
