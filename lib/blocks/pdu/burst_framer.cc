#include <gnuradio/nr_ldpc/burst_blocks.h>

#include "base/require.h"
#include "blocks/pdu/inbox.h"
#include "blocks/pdu/pdu.h"
#include "blocks/runtime/at_work.h"
#include "burst/transmit/buffer_filler.h"
#include "burst/transmit/framer.h"
#include "burst/transmit/shaper.h"

#include <boost/thread/thread.hpp>
#include <gnuradio/io_signature.h>

#include <atomic>
#include <cmath>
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
          shaper_(require_range("samples_per_symbol", settings.samples_per_symbol, 2, 256),
                  require_range("amplitude", settings.amplitude, 1e-6, 1e6))
    {
        settings_.modulation = burst::Header(0, settings.modulation, settings.rate).modulation();
        message_port_register_out(pmt::intern("fail"));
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
        const burst::Header header(pdu.length(), pdu.text("modulation", settings_.modulation),
                                   pdu.number("rate", settings_.rate), *pdu.integer("rv", 0),
                                   pdu.integer("process"), *pdu.integer("ndi", 0));
        const double gain_db = require_range("gain_db", pdu.number("gain_db", 0), -100.0, 0.0);
        const auto gain = static_cast<float>(std::pow(10, gain_db / 20));
        std::vector<gr_complex> symbols = framer_.frame(header, pdu.bytes());
        for (gr_complex& symbol : symbols)
            symbol *= gain;
        return symbols;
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
    burst::Framer framer_;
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
