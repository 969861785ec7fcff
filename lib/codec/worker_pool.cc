#include "codec/worker_pool.h"

#ifndef _WIN32
#include <unistd.h>
#endif

#include <chrono>
#include <utility>

namespace gr::nr_ldpc
{
namespace
{

/// Tells a forked child from its parent. Windows has no fork.
int this_process()
{
#ifdef _WIN32
    return 0;
#else
    return getpid();
#endif
}

/// Waking a thread takes as long as decoding a frame, so a thread stays awake for a moment.
template <typename Condition>
void spin_briefly_until(Condition condition)
{
    using Clock = std::chrono::steady_clock;
    const auto end = Clock::now() + std::chrono::microseconds(50);
    while (!condition() && Clock::now() < end)
        std::this_thread::yield();
}

} // namespace

WorkerPool::WorkerPool(int workers)
    : owner_process_(this_process()), crew_(std::make_unique<Crew>())
{
    try {
        for (int worker = 1; worker < workers; ++worker)
            crew_->threads.emplace_back([this, worker] { serve(worker); });
    } catch (...) {
        stop();
        throw;
    }
}

WorkerPool::~WorkerPool()
{
    // A forked child has none of the threads, and would wait for them for ever.
    if (this_process() != owner_process_) [[maybe_unused]]
        const Crew* abandoned = crew_.release();
    else
        stop();
}

void WorkerPool::stop()
{
    {
        const std::lock_guard lock(crew_->mutex);
        stopping_ = true;
    }
    crew_->wake.notify_all();
    for (std::thread& thread : crew_->threads)
        thread.join();
}

template <typename Action>
void WorkerPool::keeping_failure(Action action)
{
    try {
        action();
    } catch (const Interruption::Abandoned&) {
        return; // The caller has the cause.
    } catch (...) {
        const std::lock_guard lock(crew_->mutex);
        if (!failure_)
            failure_ = std::current_exception();
    }
}

void WorkerPool::share(size_t count, void* context, Call call)
{
    if (count < 2 || crew_->threads.empty() || this_process() != owner_process_) {
        for (size_t index = 0; index < count; ++index)
            call(context, 0, index);
        return;
    }
    std::unique_lock lock(crew_->mutex);
    interruption_ = Interruption::current();
    context_ = context;
    call_ = call;
    count_ = count;
    next_ = 0;
    open_ = true;
    ++round_;
    lock.unlock();
    crew_->wake.notify_all();

    take_tasks(0);
    spin_briefly_until([this] { return busy_ == 0; });
    lock.lock();
    open_ = false;
    while (
        !crew_->idle.wait_for(lock, std::chrono::milliseconds(20), [this] { return busy_ == 0; })) {
        lock.unlock();
        keeping_failure([] { Interruption::poll(); });
        lock.lock();
    }
    if (failure_)
        std::rethrow_exception(std::exchange(failure_, nullptr));
}

void WorkerPool::take_tasks(int worker)
{
    keeping_failure([&] {
        for (size_t index = next_++; index < count_; index = next_++)
            call_(context_, worker, index);
    });
}

void WorkerPool::serve(int worker)
{
    for (size_t served = 0;;) {
        spin_briefly_until([&] { return round_ != served; });
        std::unique_lock lock(crew_->mutex);
        crew_->wake.wait(lock, [&] { return stopping_ || round_ != served; });
        if (stopping_)
            return;
        served = round_;
        if (!open_)
            continue;
        ++busy_;
        lock.unlock();
        Interruption::follow(interruption_);
        take_tasks(worker);
        Interruption::follow(nullptr);
        lock.lock();
        if (--busy_ == 0)
            crew_->idle.notify_one();
    }
}

} // namespace gr::nr_ldpc
