#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/sync_block.h>

namespace gr::nr_ldpc
{

/// The errors that an error_rate_sink or an error_rate_meter has counted.
struct NR_LDPC_API ErrorCounts {
    /// The frames that were compared.
    uint64_t frames = 0;
    /// The bits that were compared.
    uint64_t bits = 0;
    /// The bits that were wrong.
    uint64_t bit_errors = 0;
    /// The frames with at least one wrong bit.
    uint64_t block_errors = 0;
    /// The wrong frames that the decoder tagged `ok`.
    uint64_t undetected_errors = 0;
    /// The sum of each frame's bit errors squared. Errors come in bursts, so intervals need it.
    double squared_bit_errors = 0;
    /// The sum of the decoder's `iterations` tags.
    uint64_t iterations = 0;
    /// The number of those tags.
    uint64_t iteration_tags = 0;
    /// Wrong frames of which no tag says whether they passed. Any of them may be undetected too.
    uint64_t unjudged_errors = 0;

    /// Returns the bit error rate, from 0 to 1. It is NaN before the first frame.
    double ber() const;
    /// Returns the block error rate, from 0 to 1. It is NaN before the first frame.
    double bler() const;
    /// Returns the mean of the `iterations` tags, or NaN if none was counted.
    double mean_iterations() const;
};

/// A block that counts bit and block errors, frame by frame.
///
/// Input 0 takes the bytes that were sent, and input 1 those of the decoder.
///
/// @code
/// const auto errors = error_rate_sink::make(528);
/// const double bler = errors->counts().bler();
/// @endcode
class NR_LDPC_API error_rate_sink : virtual public gr::sync_block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<error_rate_sink>;

    /// Makes the block.
    /// @param k The bits in a frame, from 1 to 16,777,216.
    /// @param packed Whether each byte holds eight bits, on both inputs, or one.
    /// @param verbose Whether to print the counts when the flowgraph stops.
    /// @return The new block.
    /// @throws std::invalid_argument k is out of range, or is not a multiple of 8 with `packed`.
    static sptr make(int k, bool packed = false, bool verbose = false);

    /// Returns the counts since reset(). This is safe while the block runs.
    virtual ErrorCounts counts() const = 0;
    /// Sets all counts to zero. This is safe while the block runs.
    virtual void reset() = 0;
};

} // namespace gr::nr_ldpc
