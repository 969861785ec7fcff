#include "transport/harq_processes.h"

#include "base/require.h"

namespace gr::nr_ldpc
{

HarqProcesses::HarqProcesses(int count) : processes_(require_range("processes", count, 1, 256)) {}

HarqBuffer& HarqProcesses::select(int number, std::optional<int> ndi)
{
    const int last = static_cast<int>(processes_.size()) - 1;
    Process& process = processes_[require_range("process", number, 0, last)];
    if (ndi && ndi != process.ndi) {
        process.buffer.reset();
        process.ndi = ndi;
    }
    return process.buffer;
}

void HarqProcesses::require_room(const HarqBuffer& buffer, const TransportBlock& block,
                                 int megabytes) const
{
    const size_t one_sum = sizeof(float) * block.code_blocks() * block.code().buffer_length();
    size_t bytes = 2 * one_sum;
    for (const Process& process : processes_)
        if (&process.buffer != &buffer)
            bytes += process.buffer.memory();
    if (bytes > static_cast<size_t>(megabytes) * 1'000'000)
        refuse("a=", block.a(),
               " is not allowed now: the HARQ buffers could outgrow harq_megabytes=", megabytes,
               ". Raise that, or empty a process with new_data");
}

} // namespace gr::nr_ldpc
