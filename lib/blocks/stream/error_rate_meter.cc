#include <gnuradio/nr_ldpc/error_rate_meter.h>

#include "blocks/runtime/at_work.h"
#include "blocks/stream/frame_comparer.h"

#include <deque>
#include <mutex>

namespace gr::nr_ldpc
{
namespace
{

class error_rate_meter_impl final : public StreamBlock<error_rate_meter>
{
public:
    error_rate_meter_impl(int k, bool packed, int window)
        : gr::block("nr_ldpc_error_meter", io_signature::make(2, 2, 1),
                    io_signature::make(1, 3, sizeof(float))),
          StreamBlock(1), comparer_(k, packed),
          window_(require_range("window", window, 0, 1'000'000))
    {
        Framing{comparer_.length(), 1}.apply_to(*this);
    }

    ErrorCounts counts() const override
    {
        const std::lock_guard lock(mutex_);
        return counts_;
    }

    void reset() override
    {
        const std::lock_guard lock(mutex_);
        counts_ = shown_ = {};
        latest_.clear();
    }

    bool stop() override
    {
        comparer_.report_leftover(input(), *d_logger);
        return true;
    }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = required[1] = comparer_.length();
    }

    int general_work(int room, gr_vector_int& waiting, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const AtWork at_work;
        const int frames = std::min(room, std::min(waiting[0], waiting[1]) / comparer_.length());
        const std::lock_guard lock(mutex_);
        int written = 0;
        comparer_.compare(inputs, input(), frames, [&](const ErrorCounts& frame) {
            add(frame);
            const double values[] = {shown_.ber(), shown_.bler(),
                                     shown_.iteration_tags > 0 ? shown_.mean_iterations() : 0};
            for (size_t port = 0; port < outputs.size(); ++port)
                static_cast<float*>(outputs[port])[written] = static_cast<float>(values[port]);
            ++written;
        });
        consume_each(frames * comparer_.length());
        return frames;
    }

private:
    void add(const ErrorCounts& frame)
    {
        tally(counts_, frame);
        tally(shown_, frame);
        if (window_ == 0)
            return;
        latest_.push_back(frame);
        if (latest_.size() > window_) {
            tally(shown_, latest_.front(), std::minus<>());
            latest_.pop_front();
        }
    }

    FrameComparer comparer_;
    const size_t window_;
    mutable std::mutex mutex_;
    ErrorCounts counts_, shown_;
    std::deque<ErrorCounts> latest_;
};

} // namespace

error_rate_meter::sptr error_rate_meter::make(int k, bool packed, int window)
{
    return gnuradio::make_block_sptr<error_rate_meter_impl>(k, packed, window);
}

} // namespace gr::nr_ldpc
