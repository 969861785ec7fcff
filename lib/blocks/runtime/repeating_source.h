#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/sync_block.h>

namespace gr::nr_ldpc
{

/// The source of `nr-ldpc link`: so many bytes of a pattern that repeats. The stock one copies item
/// by item.
class NR_LDPC_API repeating_source : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<repeating_source>;
    static sptr make(const std::vector<uint8_t>& pattern, uint64_t count);

    /// For the next run.
    virtual void start_over(uint64_t count) = 0;
    /// It then gives nothing until release().
    virtual void hold() = 0;
    /// The buffers of these blocks first get their pages, so that a timer that starts now leaves
    /// out all of the flowgraph's start.
    virtual void release(const std::vector<gr::basic_block_sptr>& blocks) = 0;
};

} // namespace gr::nr_ldpc
