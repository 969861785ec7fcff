#pragma once

#include <mutex>
#include <optional>
#include <utility>

namespace gr::nr_ldpc
{

/// A setter's latest value, which the block's own thread takes when it is between two packets.
template <typename Value>
class Handover
{
public:
    void give(Value value)
    {
        const std::lock_guard lock(mutex_);
        value_ = std::move(value);
    }
    std::optional<Value> take()
    {
        const std::lock_guard lock(mutex_);
        return std::exchange(value_, std::nullopt);
    }

private:
    std::mutex mutex_;
    std::optional<Value> value_;
};

} // namespace gr::nr_ldpc
