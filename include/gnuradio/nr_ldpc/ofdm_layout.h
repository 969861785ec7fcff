#pragma once

#include <complex>
#include <vector>

namespace gr::nr_ldpc
{

/// An OFDM frame, as GNU Radio's OFDM Carrier Allocator is told of it. Each list has an entry for
/// each OFDM symbol, and repeats. Carriers count from the centre, and may be negative.
struct OfdmLayout {
    int fft_len, ///< The samples of an OFDM symbol without its prefix, from 2 to 65,536.
        cp_len;  ///< The samples of the cyclic prefix, from 0 to `fft_len`.
    std::vector<std::vector<int>> occupied_carriers, ///< The data carriers of each OFDM symbol.
        pilot_carriers;                              ///< The pilot carriers of each OFDM symbol.
    /// For each OFDM symbol, the value of each of its pilots.
    std::vector<std::vector<std::complex<float>>> pilot_symbols;
    /// How many OFDM symbols of the frame came earlier. For a payload, these are the header's.
    int symbols_skipped = 0;
};

} // namespace gr::nr_ldpc
