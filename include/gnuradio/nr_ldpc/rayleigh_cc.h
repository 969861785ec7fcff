#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/awgn_cc.h>

namespace gr::nr_ldpc
{

/// Rayleigh fading of mean power 1 and Gaussian noise, and then the equaliser of a receiver that
/// knows the channel. Output 0 has the equalised symbols, and the optional output 1 the noise
/// variance of each, for the second input of demodulator_cf. The SNRs are means over the fading.
class NR_LDPC_API rayleigh_cc : public awgn_cc
{
public:
    using sptr = std::shared_ptr<rayleigh_cc>;

    /// @param coherence how many symbols share one fade: 1, or for block fading those of a frame
    static sptr make(double esn0_db, uint64_t seed = 0, double information_bits = 1,
                     int coherence = 1, double symbol_power = 1);
};

} // namespace gr::nr_ldpc
