#pragma once

#include "transport/soft_buffer.h"

#include <gnuradio/nr_ldpc/transport_codec.h>

#include <array>
#include <mutex>

namespace gr::nr_ldpc
{

struct HarqState {
    struct CodeBlock {
        /// Given back once the code block has passed.
        SoftBuffer soft;
        /// Its segment of the payload, once it has passed.
        std::vector<uint8_t> bits;
    };

    /// Counts a transmission of `block`, after dropping anything held of another size.
    void begin_transmission(const TransportBlock& block);
    void clear();

    std::array<int, 3> size{};
    std::vector<CodeBlock> code_blocks;
    int transmissions = 0;
};

struct HarqBuffer::Impl : HarqState {
    std::mutex mutex;
};

} // namespace gr::nr_ldpc
