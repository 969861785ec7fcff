#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/error_rate_sink.h>

namespace gr::nr_ldpc
{

/// A block that counts errors as error_rate_sink does, with outputs for a live display.
///
/// Input 0 takes the bytes that were sent, and input 1 those of the decoder. For each frame, the
/// three outputs give one float each: the BER, the BLER and the mean iterations. The last two
/// outputs are optional.
///
/// @code
/// const auto meter = error_rate_meter::make(528, false, 100);
/// @endcode
class NR_LDPC_API error_rate_meter : virtual public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<error_rate_meter>;

    /// Makes the block.
    /// @param k The bits in a frame, from 1 to 16,777,216.
    /// @param packed Whether each byte holds eight bits, on both inputs, or one.
    /// @param window How many of the latest frames the outputs cover, up to 1,000,000. 0 takes all
    ///     since reset().
    /// @return The new block.
    /// @throws std::invalid_argument An argument is out of range, or `packed` is set and k is not a
    ///     multiple of 8.
    static sptr make(int k, bool packed = false, int window = 1000);

    /// Returns the counts since reset(), whatever the window. This is safe while the block runs.
    virtual ErrorCounts counts() const = 0;
    /// Sets all counts to zero. This is safe while the block runs.
    virtual void reset() = 0;
};

} // namespace gr::nr_ldpc
