#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>

namespace gr::nr_ldpc::burst
{

/// Decides when to fill up the last buffer of a radio that sends only full ones.
///
/// Zeros behind every burst would queue up ahead of the next ones. So while the radio still has
/// full buffers to send, the last one stays open for more bursts.
class BufferFiller
{
public:
    using Clock = std::chrono::steady_clock;

    /// A buffer of 0 samples needs no filling. With a rate of 0, filling never waits.
    BufferFiller(int buffer_samples, double sample_rate)
        : buffer_(std::max(buffer_samples, 1)),
          buffer_time_(sample_rate > 0 ? buffer_samples / sample_rate : 0)
    {
    }

    /// Counts samples on their way to the radio.
    void add(int64_t samples, bool is_filling, Clock::time_point now)
    {
        const int64_t buffers = (held_ + samples) / buffer_;
        held_ = (held_ + samples) % buffer_;
        if (samples > 0)
            is_open_ = !is_filling && buffer_ > 1;
        if (buffers > 0)
            busy_until_ = std::max(busy_until_, now) + duration(buffers);
    }

    /// The zeros that would send the end of the last burst on its way. They are never very few, so
    /// that they also serve a radio whose buffers are much smaller.
    int64_t missing() const
    {
        const int64_t room = buffer_ - held_;
        return !is_open_ ? 0 : room < buffer_ / 16 ? room + buffer_ : room;
    }
    /// Early enough that the radio does not run dry within a burst.
    Clock::time_point due() const { return busy_until_ - duration(0.75); }

private:
    Clock::duration duration(double buffers) const
    {
        return std::chrono::duration_cast<Clock::duration>(buffers * buffer_time_);
    }

    int64_t buffer_, held_ = 0;
    bool is_open_ = false;
    std::chrono::duration<double> buffer_time_;
    Clock::time_point busy_until_;
};

} // namespace gr::nr_ldpc::burst
