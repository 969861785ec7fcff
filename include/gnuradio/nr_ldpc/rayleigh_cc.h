#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/awgn_cc.h>

namespace gr::nr_ldpc
{

/// A block that applies Rayleigh fading and noise, and then an ideal equaliser.
///
/// The fading has a mean power of 1, and the SNRs are means over it. Output 0 has the equalised
/// symbols. The optional output 1 has the noise variance of each, for the second input of
/// demodulator_cf.
///
/// @code
/// const auto fading = rayleigh_cc::make(12.0);
/// const auto demodulator = demodulator_cf::make("QPSK");
/// const auto link = gr::make_top_block("link");
/// link->connect(fading, 0, demodulator, 0);
/// link->connect(fading, 1, demodulator, 1);
/// @endcode
class NR_LDPC_API rayleigh_cc : public awgn_cc
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<rayleigh_cc>;

    /// Makes the block.
    /// @param esn0_db The mean Es/N0 in dB, -100 or more. Infinity adds no noise.
    /// @param seed The seed of the fading and the noise.
    /// @param information_bits The information bits in a symbol, Qm k / n. This is Es / Eb.
    /// @param coherence How many symbols share one fade. For block fading, give those of a frame.
    /// @param symbol_power Es, the mean power of the input.
    /// @return The new block.
    /// @throws std::invalid_argument An argument is out of range.
    static sptr make(double esn0_db, uint64_t seed = 0, double information_bits = 1,
                     int coherence = 1, double symbol_power = 1);
};

} // namespace gr::nr_ldpc
