// What a block needs to outlast GNU Radio's limits, stop() and start(), and lock() and unlock().
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>

namespace gr::nr_ldpc
{

/// Output buffers of this many items wake the threads far less often than the default ones.
constexpr long roomy_buffer = 1 << 16;
/// The coded bits of the longest packet that GNU Radio's tagged-stream blocks can hand to ours, or
/// take from them, with no buffer set by hand. They need a whole packet in one buffer.
constexpr long roomy_packet = 1 << 20;

/// Makes the output buffer hold a packet of this many items.
NR_LDPC_API void leave_room_for_output(gr::block& block, long items);
/// Makes the input buffer hold two. A block's only say in that is the rate that it declares, which
/// nothing else reads if the block forecasts and moves tags itself.
NR_LDPC_API void leave_room_for_input(gr::block& block, long items);

/// Call restore() from check_topology(), the last call before the scheduler reads the limits.
class NR_LDPC_API SchedulerLimits
{
public:
    /// Raises limits that are below one frame, which the scheduler would round down to nothing.
    /// Before 3.10.7 it also takes the size of a buffer for the maximum of the next start.
    void restore(gr::block& block, int outputs);

private:
    std::vector<long> largest_buffers_;
};

/// What a block can know of one input, beyond what the scheduler hands to it.
class NR_LDPC_API BlockInput
{
public:
    BlockInput(gr::block& block, int port) : block_(block), port_(port) {}

    /// The tags of the next items, in order. Their offsets count from the first of these.
    std::vector<tag_t>& tags(int items);

    bool is_done() const;
    /// Whether the stream has ended, with just these items left.
    bool ends_after(int waiting) const;
    int items_left() const;

private:
    gr::block& block_;
    int port_;
    std::vector<tag_t> tags_;
};

template <typename Block>
class StreamBlock : public Block
{
public:
    bool check_topology(int, int outputs) override
    {
        limits_.restore(*this, outputs);
        return true;
    }

    bool start() override
    {
        begin_stream();
        return true;
    }

protected:
    explicit StreamBlock(int tagged_input = 0) : input_(*this, tagged_input) {}

    /// start() and unlock() both empty GNU Radio's buffers, so nothing half done may carry over.
    virtual void begin_stream() {}

    BlockInput& input() { return input_; }

private:
    BlockInput input_;
    SchedulerLimits limits_;
};

} // namespace gr::nr_ldpc
