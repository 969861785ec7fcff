#include "transport/segmentation.h"

#include "code/base_graph.h"

namespace gr::nr_ldpc
{

int code_block_count(int b, int base_graph)
{
    const int capacity = information_columns(base_graph) * max_lifting_size;
    const int share = capacity - code_block_crc_bits;
    return b <= capacity ? 1 : (b + share - 1) / share;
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
