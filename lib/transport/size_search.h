// The size of a payload, from nothing but the length of its transmission.
#pragma once

#include <gnuradio/nr_ldpc/transport_block.h>

#include <vector>

namespace gr::nr_ldpc
{

/// The blocks with the rate, qm, layers and n_ref of `like`, a size that is a multiple of `unit`,
/// and a default g from `least_g` to `most_g`. The longest comes first.
NR_LDPC_CORE_API std::vector<TransportBlock> blocks_of_length(const TransportBlock& like, int unit,
                                                              int least_g, int most_g);

} // namespace gr::nr_ldpc
