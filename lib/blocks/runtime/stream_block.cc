#include "blocks/runtime/stream_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <limits>

namespace gr::nr_ldpc
{

void leave_room_for_output(gr::block& block, long items)
{
    // The scheduler rounds the size down to the multiple, and keeps one item free.
    block.set_min_output_buffer(0, items + 2L * block.output_multiple());
}

void leave_room_for_input(gr::block& block, long items)
{
    block.set_relative_rate(block.output_multiple(), items);
}

void SchedulerLimits::restore(gr::block& block, int outputs)
{
    const int frame = block.output_multiple();
    if (block.is_set_max_noutput_items())
        block.set_max_noutput_items(std::max(block.max_noutput_items(), frame));
    else if (outputs == 0) // The flowgraph's own limit applies to sinks alone.
        block.set_max_noutput_items(std::numeric_limits<int>::max());

    largest_buffers_.resize(outputs, -1);
    const block_detail_sptr last_run = block.detail();
    for (int port = 0; port < outputs; ++port) {
        long& largest = largest_buffers_[port];
        const long limit = block.max_output_buffer(port);
        if (!last_run || port >= last_run->noutputs() ||
            limit != static_cast<long>(last_run->output(port)->bufsize()))
            largest = limit > 0 ? std::max(limit, 2L * frame) : limit;
        block.set_max_output_buffer(port, largest);
    }
}

std::vector<tag_t>& BlockInput::tags(int items)
{
    const uint64_t first = block_.nitems_read(port_);
    block_.detail()->get_tags_in_range(tags_, port_, first, first + items, block_.unique_id());
    for (tag_t& tag : tags_)
        tag.offset -= first;
    return tags_;
}

bool BlockInput::is_done() const
{
    const auto input = block_.detail()->input(port_);
    const gr::thread::scoped_lock lock(*input->mutex());
    return input->done();
}

int BlockInput::items_left() const
{
    const auto input = block_.detail()->input(port_);
    const gr::thread::scoped_lock lock(*input->mutex());
    return input->items_available();
}

// The scheduler counted the items before the stream ended, so more may have come since.
bool BlockInput::ends_after(int waiting) const { return is_done() && items_left() == waiting; }

} // namespace gr::nr_ldpc
