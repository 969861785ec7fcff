#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include <atomic>
#include <chrono>
#include <functional>

namespace gr::nr_ldpc
{

/// While one exists, the long calls of its thread can be abandoned, for instance on Ctrl-C.
///
/// They ask `check` about twenty times a second, always on this thread. What it throws leaves the
/// call. The decoder stays usable, but the call's output is incomplete.
class NR_LDPC_CORE_API Interruption
{
public:
    explicit Interruption(std::function<void()> check);
    ~Interruption();
    Interruption(const Interruption&) = delete;
    Interruption& operator=(const Interruption&) = delete;

    /// Long loops call this every few milliseconds. It does nothing without an Interruption.
    static void poll();

    /// That of this thread, or null.
    static Interruption* current();
    /// Makes a helper thread give up when `shared` has fired. Null ends that.
    static void follow(Interruption* shared);

    /// What poll() throws in a helper thread.
    struct Abandoned {
    };

private:
    std::function<void()> check_;
    Interruption* outer_;
    std::chrono::steady_clock::time_point next_check_;
    std::atomic<bool> fired_{false};
};

} // namespace gr::nr_ldpc
