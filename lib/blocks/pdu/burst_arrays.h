// The burst modem without a flowgraph, for the bindings.
#pragma once

#include <gnuradio/nr_ldpc/burst_blocks.h>

#include <functional>

namespace gr::nr_ldpc
{

/// From a PDU to the samples of its burst.
using BurstWriter = std::function<std::vector<gr_complex>(const pmt::pmt_t& message)>;
NR_LDPC_API BurstWriter make_burst_writer(const BurstSettings& settings);

/// From more samples to the PDUs of the bursts that they complete. One that failed has a `reason`.
using BurstReader =
    std::function<std::vector<pmt::pmt_t>(const gr_complex* samples, size_t count, bool is_last)>;
NR_LDPC_API BurstReader make_burst_reader(double samples_per_symbol, std::optional<double> reach,
                                          double max_carrier_offset, int short_retries,
                                          const DecoderOptions& options);

} // namespace gr::nr_ldpc
