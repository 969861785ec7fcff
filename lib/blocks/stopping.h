#pragma once

#include "codec/interruption.h"

#include <boost/thread/thread.hpp>

namespace gr::nr_ldpc
{

/// While one exists, stop() and lock() end a long decoding on this block's thread, by throwing
/// boost::thread_interrupted. Consume input only afterwards, so that unlock() finds it again.
struct StopsWithFlowgraph : Interruption {
    StopsWithFlowgraph() : Interruption([] { boost::this_thread::interruption_point(); }) {}
};

} // namespace gr::nr_ldpc
