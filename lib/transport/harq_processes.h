#pragma once

#include "code/require.h"

#include <gnuradio/nr_ldpc/transport_codec.h>

namespace gr::nr_ldpc
{

/// The numbered HARQ buffers of one receiver.
class HarqProcesses
{
public:
    static constexpr int max_count = 256;

    explicit HarqProcesses(int count) : processes_(require_range("processes", count, 1, max_count))
    {
    }

    /// The buffer of a process, emptied if the new-data indicator is not the one that it saw last.
    HarqBuffer& select(int number, std::optional<int> ndi)
    {
        const int last = static_cast<int>(processes_.size()) - 1;
        Process& process = processes_[require_range("process", number, 0, last)];
        if (ndi && ndi != process.ndi) {
            process.buffer.reset();
            process.ndi = ndi;
        }
        return process.buffer;
    }

private:
    struct Process {
        HarqBuffer buffer;
        std::optional<int> ndi;
    };

    std::vector<Process> processes_;
};

} // namespace gr::nr_ldpc
