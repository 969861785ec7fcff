#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/ofdm_layout.h>

namespace gr::nr_ldpc
{

/// Takes the place of GNU Radio's OFDM Frame Equalizer and Serializer in front of demodulator_cf.
/// Shifted FFT vectors go in. Out come the equalised data symbols, and the noise variance of each.
///
/// A frame starts at the tag `ofdm_sync_chan_taps` of OFDM Channel Estimation. The pilots give the
/// phase of each OFDM symbol, and the noise level. Tags move to the first of their data symbols.
class NR_LDPC_API ofdm_equaliser : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ofdm_equaliser>;

    /// @param length_tag the key of a tag that gives a frame's data symbols. Any more are dropped.
    static sptr make(const OfdmLayout& layout, const std::string& length_tag = "packet_len");
};

} // namespace gr::nr_ldpc
