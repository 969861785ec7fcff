// The constellations of TS 38.211 5.1, and those of DVB-S2.
#pragma once

#include <gnuradio/nr_ldpc/modem.h>

#include <string>

namespace gr::nr_ldpc
{

struct Constellation {
    /// Case is ignored, and '_' counts as '-'.
    explicit Constellation(const std::string& modulation);

    std::string name;
    int qm;
    /// pi/2-BPSK turns its odd symbols by 90 degrees.
    bool turns;
    /// I and Q are odd multiples of this, which gives unit power.
    double step;
    /// Those of a constellation on rings, which has no such grid.
    Points rings;
};

/// The usual spelling of a modulation's name.
NR_LDPC_CORE_API std::string modulation_name(const std::string& modulation);

constexpr int max_point_bits = 12;

/// The bits in a symbol. Throws unless the points make a constellation.
int bits_per_point(const Points& points);

/// The odd integer that `count` bits stand for on one axis. Bit 0 of `label` is sent first.
constexpr int axis_level(int label, int count)
{
    const int magnitude = count == 1 ? 1 : (1 << (count - 1)) - axis_level(label >> 1, count - 1);
    return label & 1 ? -magnitude : magnitude;
}

} // namespace gr::nr_ldpc
