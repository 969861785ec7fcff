#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/sync_block.h>

namespace gr::nr_ldpc
{

/// Adds complex Gaussian noise to symbols. A seed gives the same noise on any CPU.
class NR_LDPC_API awgn_cc : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<awgn_cc>;

    /// @param esn0_db from -100 up; infinity adds no noise
    /// @param information_bits in a symbol, Qm k / n: the ratio of Es to Eb
    /// @param noise_tag the key of a tag that gives N0 at the start and at each change, or empty
    /// @param symbol_power Es, the mean power of the input
    static sptr make(double esn0_db, uint64_t seed = 0, double information_bits = 1,
                     const std::string& noise_tag = "", double symbol_power = 1);

    virtual double esn0_db() const = 0;
    virtual double ebn0_db() const = 0;
    /// N0: the noise power of I and Q together.
    virtual double noise_variance() const = 0;

    /// Both are safe while it runs.
    virtual void set_esn0_db(double esn0_db) = 0;
    virtual void set_ebn0_db(double ebn0_db) = 0;
};

} // namespace gr::nr_ldpc
