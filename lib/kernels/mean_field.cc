#include "kernels/mean_field.h"
#include "kernels/target.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/mean_field.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

namespace hn = hwy::HWY_NAMESPACE;

HWY_INLINE uint16_t column_cost(const MeanField& field, const int8_t* posteriors)
{
    // 255 tanh(|L| / 2), for |L| in pairs of steps.
    alignas(16) static constexpr uint8_t reliability[16] = {0,   32,  72,  109, 141, 168, 190, 206,
                                                            219, 229, 236, 241, 245, 248, 250, 255};
    constexpr hn::ScalableTag<uint8_t> bytes;
    constexpr hn::ScalableTag<int8_t> values;
    constexpr hn::ScalableTag<uint64_t> sums;
    auto total = hn::Zero(sums);
    for (int lane = 0; lane < field.samples; lane += hn::Lanes(bytes)) {
        const auto size = hn::BitCast(bytes, hn::Abs(hn::LoadU(values, posteriors + lane)));
        // The mask both caps the index and zeroes the lanes beyond the column's end.
        const auto index = hn::Min(hn::AverageRound(size, hn::Zero(bytes)),
                                   hn::Load(bytes, field.sample_mask.data() + lane));
        total = hn::Add(
            total, hn::SumsOf8(hn::TableLookupBytes(hn::LoadDup128(bytes, reliability), index)));
    }
    const uint64_t sum = hn::GetLane(hn::SumOfLanes(sums, total));
    return field.cost_of_mean[(sum * field.reciprocal + 0x8000) >> 16];
}

/// Brings the layers' costs up to date with the columns' new ones.
HWY_INLINE void refresh(MeanField& field, const uint8_t* columns, const uint16_t* costs, int count)
{
    constexpr hn::CappedTag<uint16_t, 16> tag;
    constexpr int step = hn::MaxLanes(tag), vectors = round_up(max_rows, step) / step;
    hn::Vec<decltype(tag)> totals[vectors];
    for (int vector = 0; vector < vectors; ++vector)
        totals[vector] = hn::Load(tag, field.layer_costs.data() + vector * step);
    for (int i = 0; i < count; ++i) {
        const auto change = hn::Set(tag, costs[i] - field.column_costs[columns[i]]);
        field.column_costs[columns[i]] = costs[i];
        const uint16_t* members = field.members[columns[i]].data();
        for (int vector = 0; vector < vectors; ++vector)
            totals[vector] =
                hn::Add(totals[vector], hn::And(change, hn::Load(tag, members + vector * step)));
    }
    for (int vector = 0; vector < vectors; ++vector)
        hn::Store(totals[vector], tag, field.layer_costs.data() + vector * step);
}

void observe_channel(MeanField& field, const QuantisedGraph& graph)
{
    uint16_t costs[max_columns];
    int count = 0;
    for (const int column : field.columns_in_use)
        costs[count++] = column_cost(field, graph.channel.data() + column * graph.span);
    refresh(field, field.columns_in_use.data(), costs, count);
}

void observe_update(MeanField& field, const QuantisedGraph& graph, int row)
{
    const auto& layer = graph.layers[row];
    auto columns = layer.columns;
    uint16_t costs[max_row_degree];
    int count = 0;
    for (; count < layer.degree; ++count)
        costs[count] =
            column_cost(field, graph.buffers.data() + graph.columns[columns[count]].buffer);
    if (row >= core_rows) {
        columns[count] = graph.information_columns + row;
        costs[count++] = column_cost(field, graph.parity_sample.data());
    }
    refresh(field, columns.data(), costs, count);
}

int lowest(const MeanField& field, const int32_t* counts, int32_t weight)
{
    constexpr hn::CappedTag<int32_t, 8> keys;
    constexpr hn::Rebind<uint16_t, decltype(keys)> costs;
    constexpr hn::Rebind<float, decltype(keys)> floats;
    auto best = hn::Set(keys, INT32_MAX);
    for (int slot = 0; slot < field.layer_count; slot += hn::Lanes(keys)) {
        // Read as a float, a logarithm becomes its power of two: here 4096 times the product.
        const auto logarithm = hn::SaturatedSub(hn::Set(costs, (127 + 12) << 8),
                                                hn::Load(costs, field.layer_costs.data() + slot));
        const auto power = hn::BitCast(floats, hn::ShiftLeft<15>(hn::PromoteTo(keys, logarithm)));
        const auto penalty = hn::Mul(hn::LoadU(keys, counts + slot), hn::Set(keys, weight));
        const auto priority =
            hn::Sub(hn::Add(penalty, hn::Set(keys, 4096)), hn::ConvertTo(keys, power));
        best =
            hn::Min(best, hn::Or(hn::ShiftLeft<6>(priority), hn::Load(keys, &field.ranks[slot])));
    }
    return hn::GetLane(hn::MinOfLanes(keys, best)) % layer_slots;
}

const MeanField::Kernels mean_field_table = {observe_channel, observe_update, lowest};

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{

MeanField::MeanField(const LiftedGraph& graph, const std::vector<int>& rows)
    : layer_count(static_cast<int>(rows.size())), samples(std::min(graph.z, sampled_lanes)),
      reciprocal((256 << 16) / (255 * samples)),
      kernels(NR_LDPC_FOR_ACTIVE_TARGET(mean_field_table))
{
    ranks.fill(INT32_MAX);
    for (int slot = 0; slot < layer_count; ++slot) {
        ranks[slot] = slot;
        for (const Edge& edge : graph.rows[rows[slot]])
            members[edge.column][slot] = UINT16_MAX;
    }
    for (int column = 0; column < max_columns; ++column)
        if (members[column] != PerLayer<uint16_t>{})
            columns_in_use.push_back(column);
    std::fill_n(sample_mask.begin(), samples, 15);

    // -256 log2, linear between the powers of two, which is how lowest() undoes it.
    // A column of zeros costs enough to make the product 0.
    cost_of_mean[0] = 13 * 256;
    for (int mean = 1, octave = 0; mean <= 256; ++mean) {
        octave += mean == 2 << octave;
        cost_of_mean[mean] = (9 - octave) * 256 - (mean << 8 >> octave);
    }
}

} // namespace gr::nr_ldpc
#endif
