// Modulation, code rate and transport block size, TS 38.214 5.1.3.
#include <gnuradio/nr_ldpc/transport_block.h>

#include "code/require.h"
#include "code/table.h"
#include "transport/segmentation.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

constexpr int max_prb = 275;
constexpr int elements_in_prb = 168;
constexpr int counted_elements_in_prb = 156;

/// Step 3.
int small_size(double information)
{
    static const auto sizes = parse_table(
#include "tables/tbs_small.inc"
    );
    const int step = 1 << std::max(3, std::ilogb(information) - 6);
    const int quantised = static_cast<int>(information / step) * step;
    const auto fits = [&](const auto& row) { return row[1] >= quantised; };
    return static_cast<int>((*std::find_if(sizes.begin(), sizes.end(), fits))[1]);
}

/// Step 4.
int large_size(double information, double rate)
{
    const int step = 1 << (std::ilogb(information - 24) - 5);
    const int quantised = std::max<int>(3840, std::lround((information - 24) / step) * step);
    const int multiple = 8 * code_block_count(quantised + 24, rate <= 0.25 ? 2 : 1);
    return (quantised + 24 + multiple - 1) / multiple * multiple - 24;
}

} // namespace

Mcs mcs_entry(int mcs_table, int mcs)
{
    static const auto entries = parse_table(
#include "tables/mcs.inc"
    );
    require_range("mcs_table", mcs_table, 1, static_cast<int>(entries.back()[0]));
    const auto in_table = [&](const auto& row) { return row[0] == mcs_table; };
    const auto first = std::find_if(entries.begin(), entries.end(), in_table);
    const int count = std::count_if(first, entries.end(), in_table);
    const auto& entry = first[require_range("mcs", mcs, 0, count - 1)];
    return {static_cast<int>(entry[2]), entry[3] / 1024};
}

int transport_block_size(int n_prb, int n_re, int mcs_table, int mcs, int layers)
{
    require_range("n_prb", n_prb, 1, max_prb);
    require_range("n_re", n_re, 1, elements_in_prb);
    require_range("layers", layers, 1, TransportBlock::max_layers);
    const auto [qm, rate] = mcs_entry(mcs_table, mcs);
    // Rates are multiples of 1/2048, so this product is exact.
    const double information = std::min(n_re, counted_elements_in_prb) * n_prb * qm * layers * rate;
    return information <= 3824 ? small_size(information) : large_size(information, rate);
}

} // namespace gr::nr_ldpc
