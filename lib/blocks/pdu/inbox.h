#pragma once

#include <gnuradio/block.h>

#include <atomic>
#include <deque>
#include <functional>

namespace gr::nr_ldpc
{

/// Says when a queue grows long. GNU Radio cannot make the sender of a message wait.
class BacklogWarning
{
public:
    void observe(size_t backlog, gr::logger& log);

private:
    static constexpr size_t long_queue = 1024;
    /// It only rises, so that a queue which fills again and again does not flood the log.
    size_t next_ = long_queue;
};

/// A block's port `in`. No message that came before the flowgraph's end is left unhandled.
class Inbox
{
public:
    using Messages = std::deque<pmt::pmt_t>;
    /// Handles one or more from the front of those that are waiting, and returns how many. After
    /// stop() or lock() has interrupted it, it gets the same ones again.
    using Handler = std::function<size_t(const Messages&)>;

    Inbox(gr::block& block, Handler handler);

    /// The messages that have come and are not done with. Safe from any thread.
    size_t backlog() const;

private:
    void hold(const pmt::pmt_t& message);
    void handle_all();

    gr::block& block_;
    const Handler handler_;
    const pmt::pmt_t port_ = pmt::intern("in");
    /// Sent to ourselves, to go on after an interruption.
    const pmt::pmt_t resume_ = pmt::cons(pmt::PMT_NIL, pmt::PMT_NIL);
    Messages held_;
    std::atomic<size_t> held_count_{0};
};

} // namespace gr::nr_ldpc
