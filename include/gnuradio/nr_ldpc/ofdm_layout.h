#pragma once

#include <complex>
#include <vector>

namespace gr::nr_ldpc
{

/// An OFDM frame, as GNU Radio's OFDM Carrier Allocator is told of it. Each list has an entry for
/// each OFDM symbol, and repeats. Carriers count from the centre, and may be negative.
struct OfdmLayout {
    int fft_len, cp_len;
    std::vector<std::vector<int>> occupied_carriers, pilot_carriers;
    std::vector<std::vector<std::complex<float>>> pilot_symbols;
    /// The entries that earlier symbols of the frame have used: for a payload, the header's.
    int symbols_skipped = 0;
};

} // namespace gr::nr_ldpc
