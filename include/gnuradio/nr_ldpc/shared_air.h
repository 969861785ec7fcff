#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>

namespace gr::nr_ldpc
{

/// One radio channel in real time: the sum of the bursts of several transmitters, the silence
/// between them, and Gaussian noise. It gives `sample_rate` samples a second, and ends once all
/// its inputs have.
class NR_LDPC_API shared_air : public gr::block
{
public:
    using sptr = std::shared_ptr<shared_air>;

    /// @param noise_variance the power of the noise in a sample, I and Q together
    /// @param length_tag gives each burst's length, so that a slow transmitter leaves no gap in it
    static sptr make(int transmitters, double sample_rate, double noise_variance, uint64_t seed = 0,
                     const std::string& length_tag = "packet_len");

    virtual void set_noise_variance(double variance) = 0;

protected:
    using gr::block::block;
};

} // namespace gr::nr_ldpc
