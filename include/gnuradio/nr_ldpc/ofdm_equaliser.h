#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/ofdm_layout.h>

namespace gr::nr_ldpc
{

/// A block that equalises OFDM symbols, and gives the noise variance of each data symbol.
///
/// It takes the place of GNU Radio's OFDM Frame Equalizer and OFDM Serializer. The input takes
/// vectors of `fft_len` complex values from a shifted FFT. Output 0 has the equalised data symbols,
/// and the optional output 1 their noise variances as floats. Connect those to a demodulator_cf.
///
/// A frame starts at the tag `ofdm_sync_chan_taps` of OFDM Channel Estimation. The pilots give the
/// phase of each OFDM symbol, and the noise level. Tags move to the first of their data symbols.
///
/// @code
/// OfdmLayout layout{};
/// layout.fft_len = 8;
/// layout.cp_len = 2;
/// layout.occupied_carriers.push_back({-2, -1, 1, 2});
/// layout.pilot_carriers.push_back({-3, 3});
/// layout.pilot_symbols.emplace_back(2, 1.0F);
/// const auto equaliser = ofdm_equaliser::make(layout);
/// @endcode
class NR_LDPC_API ofdm_equaliser : virtual public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<ofdm_equaliser>;

    /// Makes the block.
    /// @param layout The carriers and the pilots.
    /// @param length_tag The key of a tag that gives a frame's number of data symbols. Any more are
    ///     dropped.
    /// @return The new block.
    /// @throws std::invalid_argument A member of the layout is out of range, or the pilots' values
    ///     do not match their carriers.
    static sptr make(const OfdmLayout& layout, const std::string& length_tag = "packet_len");
};

} // namespace gr::nr_ldpc
