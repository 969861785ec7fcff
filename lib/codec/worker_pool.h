#pragma once

#include "base/interruption.h"

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace gr::nr_ldpc
{

/// Threads that share out numbered tasks. The caller is worker 0, so one worker starts no thread.
class WorkerPool
{
public:
    explicit WorkerPool(int workers);
    ~WorkerPool();
    WorkerPool(const WorkerPool&) = delete;
    WorkerPool& operator=(const WorkerPool&) = delete;

    /// Calls task(worker, index) for each index below `count`, and rethrows the first exception.
    /// One call at a time. The caller's Interruption ends the tasks of all the workers.
    template <typename Task>
    void run(size_t count, Task task)
    {
        share(count, &task, [](void* context, int worker, size_t index) {
            (*static_cast<Task*>(context))(worker, index);
        });
    }

private:
    using Call = void (*)(void*, int, size_t);

    void share(size_t count, void* context, Call call);
    template <typename Action>
    void keeping_failure(Action action);
    void take_tasks(int worker);
    void serve(int worker);
    void stop();

    struct Crew {
        std::vector<std::thread> threads;
        std::mutex mutex;
        std::condition_variable wake, idle;
    };

    int owner_process_;
    std::unique_ptr<Crew> crew_;
    Interruption* interruption_ = nullptr;
    void* context_ = nullptr;
    Call call_ = nullptr;
    size_t count_ = 0;
    std::atomic<size_t> next_{0};
    std::atomic<size_t> round_{0};
    std::atomic<int> busy_{0};
    bool open_ = false;
    bool stopping_ = false;
    std::exception_ptr failure_;
};

} // namespace gr::nr_ldpc
