#include "blocks/runtime/deep_buffer.h"

#include "blocks/runtime/stream_block.h"

#include <cstring>

namespace gr::nr_ldpc
{
namespace
{

class deep_buffer_impl final : public StreamBlock<deep_buffer>
{
public:
    deep_buffer_impl(int item_size, long items)
        : gr::sync_block("nr_ldpc_buffer", io_signature::make(1, 1, item_size),
                         io_signature::make(1, 1, item_size)),
          item_size_(item_size)
    {
        set_min_output_buffer(0, items);
    }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        std::memcpy(outputs[0], inputs[0], items * item_size_);
        return items;
    }

private:
    const size_t item_size_;
};

} // namespace

std::shared_ptr<deep_buffer> deep_buffer::make(int item_size, long items)
{
    return gnuradio::make_block_sptr<deep_buffer_impl>(item_size, items);
}

} // namespace gr::nr_ldpc
