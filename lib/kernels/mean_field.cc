#include "kernels/mean_field.h"
#include "kernels/target.h"

#include <algorithm>
#include <utility>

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

constexpr hn::ScalableTag<uint8_t> bytes;
constexpr int lanes = hn::MaxLanes(bytes);

template <int sampled_vectors>
HWY_INLINE uint16_t column_cost(const MeanField& field, const int8_t* posteriors)
{
    // 255 tanh(|L| / 2), for |L| in pairs of steps.
    alignas(16) static constexpr uint8_t reliability[16] = {0,   32,  72,  109, 141, 168, 190, 206,
                                                            219, 229, 236, 241, 245, 248, 250, 255};
    constexpr hn::ScalableTag<int8_t> values;
    constexpr hn::ScalableTag<uint64_t> sums;
    auto total = hn::Zero(sums);
    for (int lane = 0; lane < sampled_vectors * lanes; lane += lanes) {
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

/// The layers' costs, held in registers while some columns change.
class LayerCosts
{
public:
    HWY_INLINE explicit LayerCosts(MeanField& field) : field_(field)
    {
        for (int vector = 0; vector < vectors; ++vector)
            totals_[vector] = hn::Load(Tag(), field.layer_costs.data() + vector * step);
    }

    HWY_INLINE void observe(int column, const int8_t* posteriors)
    {
        const uint16_t cost = field_.samples <= lanes
                                  ? column_cost<1>(field_, posteriors)
                                  : column_cost<sampled_lanes / lanes>(field_, posteriors);
        const auto change = hn::Set(Tag(), cost - std::exchange(field_.column_costs[column], cost));
        const uint16_t* members = field_.members[column].data();
        for (int vector = 0; vector < vectors; ++vector)
            totals_[vector] =
                hn::Add(totals_[vector], hn::And(change, hn::Load(Tag(), members + vector * step)));
    }

    HWY_INLINE void store() const
    {
        for (int vector = 0; vector < vectors; ++vector)
            hn::Store(totals_[vector], Tag(), field_.layer_costs.data() + vector * step);
    }

private:
    using Tag = hn::ScalableTag<uint16_t>;
    static constexpr int step = lanes / 2, vectors = round_up(max_rows, step) / step;

    MeanField& field_;
    hn::Vec<Tag> totals_[vectors];
};

void observe_channel(MeanField& field, const QuantisedGraph& graph)
{
    LayerCosts costs(field);
    for (const int column : field.columns_in_use)
        costs.observe(column, graph.channel.data() + column * graph.span);
    costs.store();
}

void observe_update(MeanField& field, const QuantisedGraph& graph, int row)
{
    const auto& layer = graph.layers[row];
    LayerCosts costs(field);
    for (int edge = 0; edge < layer.degree; ++edge)
        costs.observe(layer.columns[edge],
                      graph.buffers.data() + graph.columns[layer.columns[edge]].buffer);
    if (row >= core_rows)
        costs.observe(graph.information_columns + row, graph.parity_sample.data());
    costs.store();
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
      kernels(NR_LDPC_FOR_TARGET(active_target_for(samples), mean_field_table))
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
