#pragma once

#include <gnuradio/nr_ldpc/burst_blocks.h>

namespace gr::nr_ldpc
{

/// A burst_deframer for `nr-ldpc receive`, which takes any sample rate and finds the bursts
/// anywhere within `reach` of `centre`. Those are in symbol rates from the middle of the band, and
/// so is each burst's `carrier_offset`.
NR_LDPC_API burst_deframer::sptr make_band_deframer(double samples_per_symbol, double centre,
                                                    double reach, double max_carrier_offset,
                                                    int short_retries,
                                                    const DecoderOptions& options);

} // namespace gr::nr_ldpc
