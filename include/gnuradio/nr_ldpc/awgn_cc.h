#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/sync_block.h>

namespace gr::nr_ldpc
{

/// A block that adds white Gaussian noise to complex symbols, at one sample for each symbol.
///
/// @code
/// const auto channel = awgn_cc::make(3.0);
/// const auto demodulator = demodulator_cf::make("QPSK", channel->noise_variance());
/// @endcode
class NR_LDPC_API awgn_cc : virtual public gr::sync_block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<awgn_cc>;

    /// Makes the block.
    /// @param esn0_db Es/N0 in dB, -100 or more. Infinity adds no noise.
    /// @param seed The same seed gives the same noise on any CPU.
    /// @param information_bits The information bits in a symbol, Qm k / n. This is Es / Eb.
    /// @param noise_tag The key of a tag that gives N0 at the start and at each change, or empty.
    /// @param symbol_power Es, the mean power of the input.
    /// @return The new block.
    /// @throws std::invalid_argument An argument is out of range.
    static sptr make(double esn0_db, uint64_t seed = 0, double information_bits = 1,
                     const std::string& noise_tag = "", double symbol_power = 1);

    /// Returns the present Es/N0, in dB.
    virtual double esn0_db() const = 0;
    /// Returns the present Eb/N0, in dB.
    virtual double ebn0_db() const = 0;
    /// Returns the present N0, the noise power of I and Q together.
    virtual double noise_variance() const = 0;

    /// Sets the noise level by Es/N0. This is safe while the block runs.
    /// @param esn0_db Es/N0 in dB. Infinity adds no noise.
    /// @throws std::invalid_argument It is below -100, or NaN.
    virtual void set_esn0_db(double esn0_db) = 0;

    /// Sets the noise level by Eb/N0. This is safe while the block runs.
    /// @param ebn0_db Eb/N0 in dB. Infinity adds no noise.
    /// @throws std::invalid_argument It is below -100, or NaN.
    virtual void set_ebn0_db(double ebn0_db) = 0;
};

} // namespace gr::nr_ldpc
