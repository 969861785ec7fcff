#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/modem.h>
#include <gnuradio/sync_interpolator.h>

namespace gr::nr_ldpc
{

/// Symbols at unit power to true LLRs. A positive LLR means bit 1.
///
/// An optional second input gives each symbol its own noise variance, as a float. One that is
/// negative or NaN erases its symbol.
class NR_LDPC_API demodulator_cf : virtual public gr::sync_interpolator
{
public:
    using sptr = std::shared_ptr<demodulator_cf>;

    /// @param noise_variance N0: the noise power of I and Q together
    /// @param method exact or max-log
    /// @param noise_tag the key of a tag that sets the variance from its symbol on, or empty
    /// @param length_tag the key of a tag that starts each packet and gives its length, or empty
    static sptr make(const std::string& modulation, double noise_variance = 1,
                     const std::string& method = "exact", const std::string& noise_tag = "",
                     const std::string& length_tag = "");
    /// The same for any constellation.
    static sptr make_for_points(const Points& points, double noise_variance = 1,
                                const std::string& method = "exact",
                                const std::string& noise_tag = "",
                                const std::string& length_tag = "");

    virtual double noise_variance() const = 0;
    /// Safe while it runs.
    virtual void set_noise_variance(double noise_variance) = 0;
};

} // namespace gr::nr_ldpc
