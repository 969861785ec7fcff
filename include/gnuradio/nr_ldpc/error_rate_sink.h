#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/sync_block.h>

namespace gr::nr_ldpc
{

/// The rates are NaN until there is something to divide by.
struct NR_LDPC_API ErrorCounts {
    uint64_t frames = 0;
    uint64_t bits = 0;
    uint64_t bit_errors = 0;
    uint64_t block_errors = 0;
    /// Wrong frames that were tagged `ok`.
    uint64_t undetected_errors = 0;
    /// The sum of each frame's bit errors squared. Errors come in bursts, so intervals need it.
    double squared_bit_errors = 0;
    /// The sum of the `iterations` tags, and their number.
    uint64_t iterations = 0;
    uint64_t iteration_tags = 0;
    /// Wrong frames of which no tag says whether they passed. Any of them may be undetected too.
    uint64_t unjudged_errors = 0;

    double ber() const;
    double bler() const;
    double mean_iterations() const;
};

/// Compares the sent bits (input 0) with the decoded ones (input 1), frame by frame.
class NR_LDPC_API error_rate_sink : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<error_rate_sink>;

    /// @param k bits in a frame
    /// @param packed eight bits in a byte, on both inputs
    /// @param verbose print the counts when the flowgraph stops
    static sptr make(int k, bool packed = false, bool verbose = false);

    /// Both are safe while it runs.
    virtual ErrorCounts counts() const = 0;
    virtual void reset() = 0;
};

} // namespace gr::nr_ldpc
