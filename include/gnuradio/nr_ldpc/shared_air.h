#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>

namespace gr::nr_ldpc
{

/// A simulated radio channel that several burst transmitters share, in real time.
///
/// Each input takes the complex samples of one burst_framer. The output has their sum, the silence
/// between the bursts, and Gaussian noise. The block ends once all its inputs have ended.
///
/// @code
/// const auto air = shared_air::make(2, 1e6, 0.01);
/// const auto link = gr::make_top_block("link");
/// link->connect(burst_framer::make(), 0, air, 0);
/// link->connect(burst_framer::make(), 0, air, 1);
/// @endcode
class NR_LDPC_API shared_air : public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<shared_air>;

    /// Makes the block.
    /// @param transmitters The number of inputs, from 1 to 64.
    /// @param sample_rate The samples that it gives each second, from 1 to 1e10.
    /// @param noise_variance The noise power in a sample, of I and Q together.
    /// @param seed The seed of the noise.
    /// @param length_tag The key of the tag that gives each burst's length. With it, a slow
    ///     transmitter leaves no gap inside a burst.
    /// @return The new block.
    /// @throws std::invalid_argument An argument is out of range.
    static sptr make(int transmitters, double sample_rate, double noise_variance, uint64_t seed = 0,
                     const std::string& length_tag = "packet_len");

    /// Changes the noise level. This is safe while the block runs.
    /// @param variance The noise power in a sample, of I and Q together.
    /// @throws std::invalid_argument It is not from 0 to 1e30.
    virtual void set_noise_variance(double variance) = 0;

protected:
    using gr::block::block;
};

} // namespace gr::nr_ldpc
