// Ends a process that hangs in foreign code which holds the GIL.
#include <pybind11/pybind11.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <string>

void bind_watchdog(pybind11::module_& module)
{
    module.def("call_or_exit", [](const pybind11::function& call, double seconds,
                                  const std::string& last_words) {
        std::future<void> watchdog;
        // It is destroyed first, which wakes the watchdog however the call ends.
        std::promise<void> running;
        watchdog = std::async(std::launch::async, [&, ended = running.get_future()] {
            if (ended.wait_for(std::chrono::duration<double>(seconds)) == std::future_status::ready)
                return;
            std::fprintf(stderr, "%s\n", last_words.c_str());
            std::_Exit(1);
        });
        return call();
    });
}
