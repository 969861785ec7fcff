#include "core/signals.h"

#ifndef _WIN32
#include <pthread.h>
#endif

#include <algorithm>
#include <atomic>
#include <chrono>
#include <mutex>
#include <vector>

struct RunningCalls {
    /// Never destroyed, since daemon threads outlive the statics.
    static RunningCalls& all()
    {
        static auto* const only = new RunningCalls;
        return *only;
    }

    void add(const NativeCall* call)
    {
        const std::lock_guard lock(mutex);
        for (const void* object : call->objects_)
            if (object && std::count(abandoned.begin(), abandoned.end(), object))
                throw std::runtime_error(
                    "another thread was using this object when the process forked: make a new one "
                    "in the child, or start processes with the method \"spawn\"");
        calls.push_back(call);
    }

    void remove(const NativeCall* call)
    {
        const std::lock_guard lock(mutex);
        calls.erase(std::find(calls.begin(), calls.end(), call));
    }

    /// Returns with the mutex held.
    void wait_for_calls(std::chrono::milliseconds longest)
    {
        const auto end = std::chrono::steady_clock::now() + longest;
        mutex.lock();
        while (!calls.empty() && std::chrono::steady_clock::now() < end) {
            mutex.unlock();
            std::this_thread::sleep_for(std::chrono::microseconds(200));
            mutex.lock();
        }
    }

    /// In a forked child, the calls of other threads never end.
    void abandon_other_threads()
    {
        const std::thread::id own = std::this_thread::get_id();
        const auto others = std::partition(calls.begin(), calls.end(),
                                           [&](auto* call) { return call->thread_ == own; });
        for (auto call = others; call != calls.end(); ++call)
            abandoned.insert(abandoned.end(), (*call)->objects_.begin(), (*call)->objects_.end());
        calls.erase(others, calls.end());
        main_thread = PyThread_get_thread_ident();
    }

    std::mutex mutex;
    std::vector<const NativeCall*> calls;
    std::vector<const void*> abandoned;
    unsigned long main_thread = 0;
    std::atomic<bool> has_exited{false};
};

void sleep_until_the_process_ends()
{
    for (;;)
        std::this_thread::sleep_for(std::chrono::hours(1));
}

NativeCall::NativeCall(const void* object, const void* other) : objects_{object, other}
{
    RunningCalls::all().add(this);
    state_ = PyEval_SaveThread();
}

NativeCall::~NativeCall()
{
    RunningCalls::all().remove(this);
    if (RunningCalls::all().has_exited)
        sleep_until_the_process_ends();
    try {
        PyEval_RestoreThread(state_);
    } catch (...) {
        // While Python exits, it ends a daemon thread by unwinding it, which would abort here.
        sleep_until_the_process_ends();
    }
}

void NativeCall::check()
{
    if (RunningCalls::all().has_exited)
        throw std::runtime_error("Python has exited");
    // Signals reach no other thread.
    if (PyThread_get_thread_ident() != RunningCalls::all().main_thread)
        return;
    const pybind11::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0)
        throw pybind11::error_already_set();
}

void NativeCall::watch_process()
{
    using namespace std::chrono_literals;
    RunningCalls::all().main_thread = pybind11::module_::import("threading")
                                          .attr("main_thread")()
                                          .attr("ident")
                                          .cast<unsigned long>();
    // The calls must be over before the library's tables are destroyed.
    Py_AtExit([] {
        RunningCalls::all().has_exited = true;
        RunningCalls::all().wait_for_calls(2s);
        RunningCalls::all().mutex.unlock();
    });
#ifndef _WIN32
    // Most calls end within this time, and the child can then use their objects.
    pthread_atfork([] { RunningCalls::all().wait_for_calls(100ms); },
                   [] { RunningCalls::all().mutex.unlock(); },
                   [] {
                       RunningCalls::all().abandon_other_threads();
                       RunningCalls::all().mutex.unlock();
                   });
#endif
}
