#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/error_rate_sink.h>

namespace gr::nr_ldpc
{

/// error_rate_sink with outputs for a live display. For each frame it gives the BER, and on two
/// optional outputs the BLER and the mean iterations, as floats.
class NR_LDPC_API error_rate_meter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<error_rate_meter>;

    /// @param window how many of the latest frames the outputs cover; 0 for all since reset()
    static sptr make(int k, bool packed = false, int window = 1000);

    /// Of all frames since reset(), whatever the window. Both are safe while it runs.
    virtual ErrorCounts counts() const = 0;
    virtual void reset() = 0;
};

} // namespace gr::nr_ldpc
