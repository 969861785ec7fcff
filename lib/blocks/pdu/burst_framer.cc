#include <gnuradio/nr_ldpc/burst_blocks.h>

#include "base/require.h"
#include "blocks/pdu/burst_pdus.h"
#include "blocks/pdu/inbox.h"
#include "blocks/runtime/at_work.h"
#include "blocks/runtime/handover.h"
#include "burst/transmit/buffer_filler.h"

#include <boost/thread/thread.hpp>
#include <gnuradio/io_signature.h>

#include <atomic>
#include <deque>
#include <thread>

namespace gr::nr_ldpc
{
namespace
{

class burst_framer_impl final : public burst_framer
{
public:
    explicit burst_framer_impl(const BurstSettings& settings)
        : burst_framer("burst_framer", io_signature::make(0, 0, 0),
                       io_signature::make(1, 1, sizeof(gr_complex))),
          settings_(settings),
          filler_(require_range("buffer_samples", settings.buffer_samples, 0, 1 << 24),
                  require_range("sample_rate", settings.sample_rate, 0.0, 1e10)),
          shaper_(shaper_for(settings))
    {
        message_port_register_out(pmt::intern("fail"));
    }

    void set_format(const std::string& modulation, double rate, double amplitude) override
    {
        const BurstSettings format{modulation, rate, samples_per_symbol_, amplitude};
        shaper_for(format);
        format_.give(format);
    }

    size_t backlog() override { return waiting_count_ + inbox_.backlog(); }

    // GNU Radio empties its buffers at each start and unlock(), so a burst cannot go on.
    bool start() override
    {
        if (message_ && !is_idle())
            Pdu(message_).publish_failure(*this, "the flowgraph stopped during this burst");
        symbols_.clear();
        samples_.clear();
        shaped_ = sent_ = 0;
        filler_ = {settings_.buffer_samples, settings_.sample_rate};
        return true;
    }

    int general_work(int noutput_items, gr_vector_int&, gr_vector_const_void_star&,
                     gr_vector_void_star& output_items) override
    {
        const AtWork at_work;
        while (is_idle() && (!waiting_.empty() || filler_.missing()) &&
               !boost::this_thread::interruption_requested())
            begin_next();
        if (sent_ == samples_.size()) {
            const size_t symbols = std::min<size_t>(symbols_.size() - shaped_, 2048);
            samples_ = shaper_.shape(symbols_, shaped_, symbols);
            shaped_ += symbols;
            sent_ = 0;
        }
        const size_t count = std::min<size_t>(noutput_items, samples_.size() - sent_);
        std::copy_n(samples_.begin() + sent_, count, static_cast<gr_complex*>(output_items[0]));
        sent_ += count;
        filler_.add(static_cast<int64_t>(count), !message_, Clock::now());
        return static_cast<int>(count);
    }

private:
    using Clock = burst::BufferFiller::Clock;

    void queue(const pmt::pmt_t& message)
    {
        waiting_.push_back(message);
        warning_.observe(++waiting_count_, *d_logger);
    }

    bool is_idle() const { return shaped_ == symbols_.size() && sent_ == samples_.size(); }

    /// Begins a burst or the zeros behind one, or waits a moment for either.
    void begin_next()
    {
        if (!waiting_.empty()) {
            const pmt::pmt_t message = waiting_.front();
            waiting_.pop_front();
            process_or_fail(*this, message, [&](Pdu& pdu) { begin(burst_of(pdu), message); });
            --waiting_count_;
        } else if (const pmt::pmt_t message = delete_head_nowait(in_)) {
            queue(message);
        } else if (Clock::now() >= filler_.due()) {
            const int64_t zeros = (filler_.missing() - 1) / settings_.samples_per_symbol + 1;
            begin(std::vector<gr_complex>(zeros), nullptr);
        } else {
            // The scheduler has no timer to wake a block by.
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
    }

    std::vector<gr_complex> burst_of(const Pdu& pdu)
    {
        if (const auto format = format_.take()) {
            settings_.modulation = format->modulation;
            settings_.rate = format->rate;
            shaper_ = shaper_for(*format);
        }
        return maker_.symbols_of(pdu, settings_);
    }

    /// Zeros get a length tag too, since a sink that takes tags drops what none covers.
    void begin(std::vector<gr_complex> symbols, const pmt::pmt_t& message)
    {
        symbols_ = std::move(symbols);
        shaped_ = 0;
        message_ = message;
        add_item_tag(
            0, nitems_written(0), pmt::intern(settings_.length_tag),
            pmt::from_long(static_cast<long>(symbols_.size()) * settings_.samples_per_symbol));
    }

    const pmt::pmt_t in_ = pmt::intern("in");
    BurstSettings settings_;
    burst::BufferFiller filler_;
    burst::Shaper shaper_;
    BurstMaker maker_;
    const int samples_per_symbol_ = settings_.samples_per_symbol;
    Handover<BurstSettings> format_;
    std::deque<pmt::pmt_t> waiting_;
    std::atomic<size_t> waiting_count_{0};
    /// What symbols_ was made from, or null for zeros.
    pmt::pmt_t message_;
    std::vector<gr_complex> symbols_, samples_;
    size_t shaped_ = 0, sent_ = 0;
    BacklogWarning warning_;
    Inbox inbox_{*this, [this](const Inbox::Messages& messages) {
                     queue(messages.front());
                     return size_t{1};
                 }};
};

} // namespace

burst_framer::sptr burst_framer::make(const BurstSettings& settings)
{
    return gnuradio::make_block_sptr<burst_framer_impl>(settings);
}

} // namespace gr::nr_ldpc
