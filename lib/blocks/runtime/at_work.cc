#include "blocks/runtime/at_work.h"

#include <boost/thread/thread.hpp>

#include <atomic>
#include <chrono>
#include <thread>

namespace gr::nr_ldpc
{
namespace
{

std::atomic<int> threads_at_work{0};
std::atomic<bool> process_exits{false};

} // namespace

AtWork::AtWork()
{
    ++threads_at_work;
    if (!process_exits)
        return;
    --threads_at_work;
    // Boost's sleep, so that a flowgraph's destructor can still end the thread.
    for (;;)
        boost::this_thread::sleep(boost::posix_time::hours(1));
}

AtWork::~AtWork() { --threads_at_work; }

void AtWork::end_all()
{
    process_exits = true;
    for (int left = 2000; threads_at_work > 0 && left > 0; --left)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

} // namespace gr::nr_ldpc
