// exit() destroys our tables and GNU Radio's, even while a flowgraph's threads still use them.
#pragma once

#include <gnuradio/nr_ldpc/api.h>

namespace gr::nr_ldpc
{

/// Each work function and message handler holds one. After end_all(), making one never returns.
struct NR_LDPC_API AtWork {
    AtWork();
    ~AtWork();
    AtWork(const AtWork&) = delete;
    AtWork& operator=(const AtWork&) = delete;

    /// For a process that is about to exit. Waits for those that are at work, but not for long.
    static void end_all();
};

} // namespace gr::nr_ldpc
