#pragma once

#include <gnuradio/nr_ldpc/transport_codec.h>

namespace gr::nr_ldpc
{

/// The numbered HARQ buffers of one receiver.
class NR_LDPC_CORE_API HarqProcesses
{
public:
    explicit HarqProcesses(int count);

    /// The buffer of a process, emptied if the new-data indicator is not the one that it saw last.
    HarqBuffer& select(int number, std::optional<int> ndi);
    /// Throws if all the buffers together could outgrow `megabytes` once `buffer` holds `block`.
    void require_room(const HarqBuffer& buffer, const TransportBlock& block, int megabytes) const;

private:
    struct Process {
        HarqBuffer buffer;
        std::optional<int> ndi;
    };

    std::vector<Process> processes_;
};

} // namespace gr::nr_ldpc
