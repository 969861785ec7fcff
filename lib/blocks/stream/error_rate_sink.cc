#include <gnuradio/nr_ldpc/error_rate_sink.h>

#include "blocks/runtime/at_work.h"
#include "blocks/stream/frame_comparer.h"

#include <cmath>
#include <iostream>
#include <mutex>

namespace gr::nr_ldpc
{
namespace
{

double ratio_or_nan(uint64_t part, uint64_t whole)
{
    return whole == 0 ? NAN : static_cast<double>(part) / static_cast<double>(whole);
}

class error_rate_sink_impl final : public StreamBlock<error_rate_sink>
{
public:
    error_rate_sink_impl(int k, bool packed, bool verbose)
        : gr::sync_block("nr_ldpc_error_rate", io_signature::make(2, 2, 1),
                         io_signature::make(0, 0, 0)),
          StreamBlock(1), comparer_(k, packed), verbose_(verbose)
    {
        set_output_multiple(comparer_.length());
    }

    ErrorCounts counts() const override
    {
        const std::lock_guard lock(mutex_);
        return counts_;
    }

    void reset() override
    {
        const std::lock_guard lock(mutex_);
        counts_ = {};
    }

    bool stop() override
    {
        comparer_.report_leftover(input(), *d_logger);
        const ErrorCounts total = counts();
        if (verbose_)
            std::cout << joined(alias(), ": ", total.frames, " frames, ", total.block_errors,
                                " block errors, BLER ", total.bler(), ", BER ", total.ber(),
                                ", mean iterations ", total.mean_iterations(), "\n")
                      << std::flush;
        return true;
    }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star&) override
    {
        const AtWork at_work;
        const std::lock_guard lock(mutex_);
        comparer_.compare(inputs, input(), items / comparer_.length(),
                          [&](const ErrorCounts& frame) { tally(counts_, frame); });
        return items;
    }

private:
    FrameComparer comparer_;
    const bool verbose_;
    mutable std::mutex mutex_;
    ErrorCounts counts_;
};

} // namespace

double ErrorCounts::ber() const { return ratio_or_nan(bit_errors, bits); }
double ErrorCounts::bler() const { return ratio_or_nan(block_errors, frames); }
double ErrorCounts::mean_iterations() const { return ratio_or_nan(iterations, iteration_tags); }

error_rate_sink::sptr error_rate_sink::make(int k, bool packed, bool verbose)
{
    return gnuradio::make_block_sptr<error_rate_sink_impl>(k, packed, verbose);
}

} // namespace gr::nr_ldpc
