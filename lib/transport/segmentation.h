// CRC attachment and code block segmentation, TS 38.212 7.2.1 and 5.2.2.
#pragma once

#include <gnuradio/nr_ldpc/transport_block.h>

namespace gr::nr_ldpc
{

constexpr int code_block_crc_bits = 24;

constexpr int transport_crc_bits(int a) { return a > 3824 ? 24 : 16; }

/// C, for `b` bits with their CRC.
int code_block_count(int b, int base_graph);

/// The first of a, a + step, a + 2 step... that splits into equal code blocks at this rate.
int segmentable_size(int a, double rate, int step);

/// The bits of the payload and its CRC that each code block carries.
inline int segment_bits(const TransportBlock& block)
{
    return block.k() - (block.code_blocks() > 1 ? code_block_crc_bits : 0);
}

} // namespace gr::nr_ldpc
