#pragma once

#include "base/interruption.h"

#include <pybind11/pybind11.h>

#include <array>
#include <thread>

/// For a thread that wants the GIL while Python exits.
[[noreturn]] void sleep_until_the_process_ends();

/// A call that runs without the GIL, and that Python's exit and a fork both know of.
class NativeCall
{
public:
    /// Names the objects whose locks the call takes. Throws if a fork has left one of them locked.
    explicit NativeCall(const void* object = nullptr, const void* other = nullptr);
    ~NativeCall();
    NativeCall(const NativeCall&) = delete;
    NativeCall& operator=(const NativeCall&) = delete;

    /// Call once, when the module loads.
    static void watch_process();

protected:
    /// Throws if the call is to end: on Ctrl-C, and when Python has exited.
    static void check();

private:
    friend struct RunningCalls;

    std::array<const void*, 2> objects_;
    std::thread::id thread_ = std::this_thread::get_id();
    PyThreadState* state_;
};

/// A native call that may be long, so that Ctrl-C must be able to end it.
class Interruptible : NativeCall
{
public:
    using NativeCall::NativeCall;

private:
    gr::nr_ldpc::Interruption interruption_{check};
};
