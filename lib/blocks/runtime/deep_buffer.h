#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/sync_block.h>

namespace gr::nr_ldpc
{

/// Copies its input into a buffer of many items. A stock block's would shrink at a restart.
class NR_LDPC_API deep_buffer : virtual public gr::sync_block
{
public:
    static std::shared_ptr<deep_buffer> make(int item_size, long items);
};

} // namespace gr::nr_ldpc
