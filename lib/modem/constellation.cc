#include "modem/constellation.h"

#include "base/require.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{

Constellation::Constellation(const std::string& modulation)
{
    const std::vector<std::string> names = {"pi/2-BPSK", "BPSK",   "QPSK",   "16QAM",
                                            "64QAM",     "256QAM", "1024QAM"};
    name = require_choice("modulation", modulation, names);
    const int index = std::find(names.begin(), names.end(), name) - names.begin();
    qm = std::max(1, 2 * (index - 1));
    turns = index == 0;
    step = std::sqrt(qm == 1 ? 0.5 : 1.5 / ((1 << qm) - 1));
}

int bits_per_point(const Points& points)
{
    for (const std::complex<float>& point : points)
        if (!(std::abs(point) <= 1e6F))
            refuse("a point at ", point, " is not allowed: its magnitude must be at most 1e6");
    for (int bits = 1; bits <= max_point_bits; ++bits)
        if (points.size() == size_t{1} << bits)
            return bits;
    refuse("a constellation of ", points.size(),
           " points is not allowed: it must have 2, 4, 8 and so on, up to ", 1 << max_point_bits);
}

int bits_per_symbol(const std::string& modulation) { return Constellation(modulation).qm; }

std::string modulation_name(const std::string& modulation)
{
    return Constellation(modulation).name;
}

} // namespace gr::nr_ldpc
