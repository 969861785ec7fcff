#include "modem/constellation.h"

#include "code/require.h"

#include <gnuradio/nr_ldpc/modem.h>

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

int bits_per_symbol(const std::string& modulation) { return Constellation(modulation).qm; }

} // namespace gr::nr_ldpc
