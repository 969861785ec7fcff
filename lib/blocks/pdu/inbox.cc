#include "blocks/pdu/inbox.h"

#include "blocks/runtime/at_work.h"
#include "blocks/runtime/stopping.h"

namespace gr::nr_ldpc
{

void BacklogWarning::observe(size_t backlog, gr::logger& log)
{
    if (backlog < next_)
        return;
    next_ = 2 * backlog;
    log.warn(
        "{:d} PDUs are waiting, since they come faster than this block handles them. None is "
        "dropped, but they take memory: send them more slowly, or wait while backlog() is high",
        backlog);
}

Inbox::Inbox(gr::block& block, Handler handler) : block_(block), handler_(std::move(handler))
{
    const pmt::pmt_t system = pmt::intern("system");
    block.message_port_register_in(port_);
    block.set_msg_handler(port_, [this](const pmt::pmt_t& message) {
        hold(message);
        handle_all();
    });
    // The scheduler empties one queue after another, so the notice that upstream is done can
    // overtake the last messages.
    block.set_msg_handler(system, [this, system](const pmt::pmt_t& notice) {
        try {
            handle_all();
        } catch (const boost::thread_interrupted&) {
            block_._post(system, notice);
            throw;
        }
        block_.system_handler(notice);
    });
}

size_t Inbox::backlog() const { return held_count_ + block_.nmsgs(port_); }

void Inbox::hold(const pmt::pmt_t& message)
{
    if (message == resume_)
        return;
    held_.push_back(message);
    ++held_count_;
}

void Inbox::handle_all()
{
    constexpr size_t most_held = 256;
    try {
        const StopsWithFlowgraph scope;
        for (;;) {
            const AtWork at_work;
            for (pmt::pmt_t message;
                 held_.size() < most_held && (message = block_.delete_head_nowait(port_));)
                hold(message);
            if (held_.empty())
                return;
            boost::this_thread::interruption_point();
            const size_t handled = handler_(held_);
            held_.erase(held_.begin(), held_.begin() + static_cast<ptrdiff_t>(handled));
            held_count_ -= handled;
        }
    } catch (const boost::thread_interrupted&) {
        block_._post(port_, resume_);
        throw;
    }
}

} // namespace gr::nr_ldpc
