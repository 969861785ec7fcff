#include "transport/segmentation.h"

#include "code/base_graph.h"
#include "codec/checksum.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{

int code_block_count(int b, int base_graph)
{
    const int capacity = information_columns(base_graph) * max_lifting_size;
    const int share = capacity - code_block_crc_bits;
    return b <= capacity ? 1 : (b + share - 1) / share;
}

int code_block_bits(int b, int code_blocks)
{
    return code_blocks == 1 ? b : (b + code_blocks - 1) / code_blocks + code_block_crc_bits;
}

double steps_at_rate(int a, double rate, int step)
{
    const int b = a + transport_crc_bits(a);
    const int code_blocks = code_block_count(b, choose_base_graph(a, rate));
    return std::ceil(code_blocks * code_block_bits(b, code_blocks) / rate / step - 1e-9);
}

bool holds_payload(const TransportBlock& block, const uint8_t* segments)
{
    const int b = block.a() + transport_crc_bits(block.a());
    const uint8_t *padding = segments + b, *end = padding + block.padding_bits();
    if (padding != end && (*padding != 1 || std::find(padding + 1, end, 1) != end))
        return false;
    return Checksum(block.crc()).holds(segments, b);
}

int segmentable_size(int a, double rate, int step)
{
    for (;; a += step) {
        const int b = a + transport_crc_bits(a);
        if (b % code_block_count(b, choose_base_graph(a, rate)) == 0)
            return a;
    }
}

} // namespace gr::nr_ldpc
