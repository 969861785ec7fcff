// Long decodings end soon after stop() or lock().
#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include "base/interruption.h"

#include <boost/thread/thread.hpp>

namespace gr::nr_ldpc
{

/// For message handlers. While one exists, a decoding may throw boost::thread_interrupted.
struct StopsWithFlowgraph : Interruption {
    StopsWithFlowgraph() : Interruption([] { boost::this_thread::interruption_point(); }) {}
};

struct NR_LDPC_API Stopped : std::exception {
};

/// For work functions, which must return: an exception leaves GNU Radio's buffers marked as in use.
/// False if `decode` was given up. Its output is then incomplete.
template <typename Decode, typename Condition = bool (*)()>
bool unless_stopped(Decode decode, Condition must_stop = boost::this_thread::interruption_requested)
{
    try {
        const Interruption scope([&] {
            if (must_stop())
                throw Stopped();
        });
        decode();
        return true;
    } catch (const Stopped&) {
        return false;
    }
}

} // namespace gr::nr_ldpc
