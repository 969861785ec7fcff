#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/modem.h>
#include <gnuradio/sync_interpolator.h>

namespace gr::nr_ldpc
{

/// A block that turns complex symbols into true LLRs, ln(P(bit 1) / P(bit 0)).
///
/// It gives one float for each bit of a symbol. An optional second input takes a float for each
/// symbol, which is then that symbol's noise variance. A value there that is infinite, negative or
/// NaN erases its symbol.
///
/// @code
/// const auto demodulator = demodulator_cf::make("16QAM", 0.1);
/// @endcode
class NR_LDPC_API demodulator_cf : virtual public gr::sync_interpolator
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<demodulator_cf>;

    /// Makes the block for a named modulation, whose symbols have a mean power of 1.
    /// @param modulation A name that bits_per_symbol() knows.
    /// @param noise_variance N0, the noise power of I and Q together.
    /// @param method "exact", or the approximation "max-log".
    /// @param noise_tag The key of a tag that sets the variance from its symbol on, or empty.
    /// @param length_tag The key of a tag that gives a packet's length, or empty. The block changes
    ///     that length from symbols to LLRs.
    /// @return The new block.
    /// @throws std::invalid_argument A name is unknown, or the variance is negative or NaN.
    static sptr make(const std::string& modulation, double noise_variance = 1,
                     const std::string& method = "exact", const std::string& noise_tag = "",
                     const std::string& length_tag = "");

    /// Makes the block for any constellation.
    /// @param points The constellation, at the scale of the input.
    /// @param noise_variance N0, the noise power of I and Q together.
    /// @param method "exact", or the approximation "max-log".
    /// @param noise_tag The key of a tag that sets the variance from its symbol on, or empty.
    /// @param length_tag The key of a tag that gives a packet's length, or empty.
    /// @return The new block.
    /// @throws std::invalid_argument The points, the method or the variance are not allowed.
    static sptr make_for_points(const Points& points, double noise_variance = 1,
                                const std::string& method = "exact",
                                const std::string& noise_tag = "",
                                const std::string& length_tag = "");

    /// Returns the present N0, the noise power of I and Q together.
    virtual double noise_variance() const = 0;

    /// Changes the noise variance. This is safe while the block runs.
    /// @param noise_variance N0, the noise power of I and Q together.
    /// @throws std::invalid_argument It is negative or NaN.
    virtual void set_noise_variance(double noise_variance) = 0;
};

} // namespace gr::nr_ldpc
