// Modulation, code rate and transport block size, TS 38.214 5.1.3 and 6.1.4.
#include <gnuradio/nr_ldpc/transport_block.h>

#include "base/require.h"
#include "base/table.h"
#include "transport/segmentation.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

constexpr int most_prb = 275;
constexpr int mcs_indices = 32;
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

/// Steps 2 to 4. Rates are multiples of 1/2048 and scalings powers of 2, so the product is exact.
int size_for(int elements, const Mcs& mcs, int layers, double scaling)
{
    const double information = elements * mcs.qm * layers * mcs.rate * scaling;
    return information <= 3824 ? small_size(information) : large_size(information, mcs.rate);
}

} // namespace

Mcs mcs_entry(int mcs_table, int mcs) { return mcs_entry(mcs_table, mcs, false); }

Mcs mcs_entry(int mcs_table, int mcs, bool pi2_bpsk)
{
    static const auto entries = parse_table(
#include "tables/mcs.inc"
    );
    require_range("mcs_table", mcs_table, 1, static_cast<int>(entries.back()[0]));
    const auto in_table = [&](const auto& row) { return row[0] == mcs_table; };
    const auto first = std::find_if(entries.begin(), entries.end(), in_table);
    const int count = std::count_if(first, entries.end(), in_table);
    // The tables for transform precoding start with the order q, and are stored for q = 1.
    const bool has_q = (*first)[2] == 1;
    const int q = pi2_bpsk ? 1 : 2;
    if (pi2_bpsk && !has_q)
        refuse("pi2_bpsk is not allowed with mcs_table=", mcs_table,
               ": it needs table 5 or 6, which are those for transform precoding");
    // The indices behind the last entry name q if there is one, then QPSK, 16QAM and so on.
    const int reserved = std::clamp(mcs, count, mcs_indices) - count + (has_q ? 0 : 1);
    if (const int qm = reserved == 0 ? q : 2 * reserved; mcs >= count && mcs < mcs_indices)
        refuse("mcs=", mcs, " is not allowed: it must be from 0 to ", count - 1, ". In table ",
               mcs_table, " it is reserved for a retransmission with qm=", qm,
               ", which keeps the size and rate of the first transmission. Use that one's block, "
               "and pass qm=",
               qm, " and the new g to encode or decode");
    const auto& entry = first[require_range("mcs", mcs, 0, count - 1)];
    const int factor = entry[2] == 1 ? q : 1;
    return {static_cast<int>(entry[2]) * factor, entry[3] / 1024 / factor};
}

int transport_block_size(int n_prb, int n_re, int mcs_table, int mcs, int layers)
{
    return transport_block_size(n_prb, n_re, mcs_table, mcs, layers, 1);
}

int transport_block_size(int n_prb, int n_re, int mcs_table, int mcs, int layers, double tb_scaling)
{
    return transport_block_size(n_prb, n_re, mcs_table, mcs, layers, tb_scaling, false);
}

int transport_block_size(int n_prb, int n_re, int mcs_table, int mcs, int layers, double tb_scaling,
                         bool pi2_bpsk)
{
    require_range("n_prb", n_prb, 1, most_prb);
    require_range("n_re", n_re, 1, elements_in_prb);
    require_range("layers", layers, 1, TransportBlock::max_layers);
    if (tb_scaling != 1 && tb_scaling != 0.5 && tb_scaling != 0.25)
        refuse("tb_scaling=", tb_scaling,
               " is not allowed: it must be 1, 0.5 or 0.25, "
               "which the DCI's field gives as 0, 1 and 2");
    return size_for(std::min(n_re, counted_elements_in_prb) * n_prb,
                    mcs_entry(mcs_table, mcs, pi2_bpsk), layers, tb_scaling);
}

int limited_buffer_n_ref(int code_blocks, int max_prb, int max_qm, int max_layers)
{
    require_range("code_blocks", code_blocks, 1, TransportBlock::max_a);
    require_range("max_prb", max_prb, 1, most_prb);
    require_range("max_layers", max_layers, 1, 8);
    if (max_qm != 6 && max_qm != 8 && max_qm != 10)
        refuse("max_qm=", max_qm,
               " is not allowed: it must be 6, or 8 or 10 where the MCS table "
               "of 256QAM or 1024QAM is configured");
    // TS 38.212 table 5.4.2.1-1.
    constexpr int steps[] = {32, 66, 107, 135, 162, 217, 273};
    const int n_prb = *std::lower_bound(std::begin(steps), std::end(steps) - 1, max_prb);
    const int size = size_for(counted_elements_in_prb * n_prb, {max_qm, 948.0 / 1024},
                              std::min(max_layers, TransportBlock::max_layers), 1);
    // The buffers hold that size at rate 2/3.
    return 3 * size / (2 * code_blocks);
}

} // namespace gr::nr_ldpc
