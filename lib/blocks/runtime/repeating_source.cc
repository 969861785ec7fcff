#include "blocks/runtime/repeating_source.h"

#include "blocks/runtime/at_work.h"
#include "blocks/runtime/stream_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/io_signature.h>

#include <atomic>
#include <cstring>
#include <thread>

namespace gr::nr_ldpc
{
namespace
{

class repeating_source_impl final : public StreamBlock<repeating_source>
{
public:
    repeating_source_impl(std::vector<uint8_t> pattern, uint64_t count)
        : gr::sync_block("nr_ldpc_source", io_signature::make(0, 0, 0),
                         io_signature::make(1, 1, 1)),
          pattern_(std::move(pattern)), count_(count)
    {
    }

    void start_over(uint64_t count) override
    {
        count_ = count;
        done_ = 0;
    }

    void hold() override { is_released_ = false; }

    void release(const std::vector<gr::basic_block_sptr>& blocks) override
    {
        for (const gr::basic_block_sptr& given : blocks) {
            const auto one = std::dynamic_pointer_cast<gr::block>(given);
            const block_detail_sptr detail = one ? one->detail() : nullptr;
            for (int port = 0; detail && port < detail->noutputs(); ++port) {
                const buffer_sptr buffer = detail->output(port);
                std::memset(buffer->write_pointer(), 0,
                            buffer->bufsize() * buffer->get_sizeof_item());
            }
        }
        is_released_ = true;
    }

    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        const AtWork at_work;
        // It waits here, since the scheduler lets a source that gives nothing sleep for 250 ms.
        for (int naps = 0; !is_released_; ++naps) {
            if (naps == 10'000)
                return 0;
            std::this_thread::sleep_for(std::chrono::microseconds(20));
        }
        const uint64_t items = std::min<uint64_t>(room, count_ - done_);
        auto* output = static_cast<uint8_t*>(outputs[0]);
        for (const uint64_t end = done_ + items; done_ < end;) {
            const uint64_t first = done_ % pattern_.size();
            const uint64_t piece = std::min(end - done_, pattern_.size() - first);
            output = std::copy_n(&pattern_[first], piece, output);
            done_ += piece;
        }
        return items > 0 ? static_cast<int>(items) : WORK_DONE;
    }

private:
    const std::vector<uint8_t> pattern_;
    uint64_t count_, done_ = 0;
    std::atomic<bool> is_released_{true};
};

} // namespace

repeating_source::sptr repeating_source::make(const std::vector<uint8_t>& pattern, uint64_t count)
{
    return gnuradio::make_block_sptr<repeating_source_impl>(pattern, count);
}

} // namespace gr::nr_ldpc
