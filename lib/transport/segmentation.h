// CRC attachment and code block segmentation, TS 38.212 7.2.1 and 5.2.2.
#pragma once

#include <gnuradio/nr_ldpc/transport_block.h>

#include <cstdint>

namespace gr::nr_ldpc
{

constexpr int code_block_crc_bits = 24;

constexpr int transport_crc_bits(int a) { return a > 3824 ? 24 : 16; }

/// C, for `b` bits with their CRC.
int code_block_count(int b, int base_graph);

/// K', for `b` bits with their CRC. The last code block may have room to spare.
int code_block_bits(int b, int code_blocks);

/// The g that gives `rate`, in units of `step` bits. A double, since it may be far too large.
double steps_at_rate(int a, double rate, int step);

/// The first of a, a + step, a + 2 step... that splits into equal code blocks at this rate.
NR_LDPC_CORE_API int segmentable_size(int a, double rate, int step);

/// The bits of the payload and its CRC that each code block carries.
inline int segment_bits(const TransportBlock& block)
{
    return block.k() - (block.code_blocks() > 1 ? code_block_crc_bits : 0);
}

/// Whether the segments of all code blocks hold a payload of this size, its CRC and its padding.
/// The padding starts with a one, so the same bits never hold two sizes.
bool holds_payload(const TransportBlock& block, const uint8_t* segments);

} // namespace gr::nr_ldpc
