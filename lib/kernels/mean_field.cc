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

using Costs = MeanField::Costs;
constexpr int most_bytes = hn::MaxLanes(hn::ScalableTag<uint8_t>());

/// `width` is at least the number of samples.
template <int width>
HWY_INLINE uint16_t column_cost(const MeanField& field, const int8_t* posteriors)
{
    // 255 tanh(|L| / 2), for |L| in pairs of steps.
    alignas(16) static constexpr uint8_t reliability[16] = {0,   32,  72,  109, 141, 168, 190, 206,
                                                            219, 229, 236, 241, 245, 248, 250, 255};
    constexpr hn::CappedTag<uint8_t, width> bytes;
    constexpr hn::RebindToSigned<decltype(bytes)> values;
    constexpr hn::Repartition<uint64_t, decltype(bytes)> sums;
    auto total = hn::Zero(sums);
    for (int lane = 0; lane < width; lane += most_bytes) {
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

/// The costs of the first `slots` layers, held in registers while some columns change.
template <int width, int slots>
class LayerCosts
{
public:
    HWY_INLINE LayerCosts(const MeanField& field, Costs& costs) : field_(field), costs_(costs)
    {
        for (int vector = 0; vector < vectors; ++vector)
            totals_[vector] = hn::Load(Tag(), costs.layers.data() + vector * step);
    }

    HWY_INLINE void observe(int column, const int8_t* posteriors)
    {
        const uint16_t cost = column_cost<width>(field_, posteriors);
        const auto change = hn::Set(
            Tag(), static_cast<uint16_t>(cost - std::exchange(costs_.columns[column], cost)));
        const uint16_t* members = field_.members[column].data();
        for (int vector = 0; vector < vectors; ++vector)
            totals_[vector] =
                hn::Add(totals_[vector], hn::And(change, hn::Load(Tag(), members + vector * step)));
    }

    HWY_INLINE void store() const
    {
        for (int vector = 0; vector < vectors; ++vector)
            hn::Store(totals_[vector], Tag(), costs_.layers.data() + vector * step);
    }

private:
    using Tag = hn::CappedTag<uint16_t, slots == 16 ? 16 : 32>;
    static constexpr int step = hn::MaxLanes(Tag()), vectors = round_up(slots, step) / step;

    const MeanField& field_;
    Costs& costs_;
    hn::Vec<Tag> totals_[vectors];
};

template <int width, int slots>
void observe_channel(const MeanField& field, Costs& costs, const QuantisedGraph& graph)
{
    LayerCosts<width, slots> changing(field, costs);
    for (const int column : field.columns_in_use)
        changing.observe(column, graph.channel.data() + column * graph.span);
    changing.store();
}

template <int width, int slots>
void observe_update(const MeanField& field, Costs& costs, const QuantisedGraph& graph, int row)
{
    const auto& layer = graph.layers[row];
    const int8_t* const buffers = graph.buffers.data();
    LayerCosts<width, slots> changing(field, costs);
    for (int edge = 0, degree = layer.degree; edge < degree; ++edge)
        changing.observe(layer.columns[edge], buffers + graph.columns[layer.columns[edge]].buffer);
    if (row >= core_rows)
        changing.observe(graph.information_columns + row, graph.parity_sample.data());
    changing.store();
}

template <int slots>
int lowest(const MeanField& field, const Costs& layer_costs, const int32_t* counts)
{
    constexpr hn::ScalableTag<int32_t> keys;
    constexpr hn::Rebind<uint16_t, decltype(keys)> costs;
    constexpr hn::Rebind<float, decltype(keys)> floats;
    auto best = hn::Set(keys, INT32_MAX);
    for (int slot = 0; slot < slots; slot += hn::MaxLanes(keys)) {
        // Read as a float, a logarithm becomes its power of two: here 4096 times the product.
        const auto logarithm = hn::SaturatedSub(hn::Set(costs, (127 + 12) << 8),
                                                hn::Load(costs, layer_costs.layers.data() + slot));
        const auto power = hn::BitCast(floats, hn::ShiftLeft<15>(hn::PromoteTo(keys, logarithm)));
        const auto penalty = hn::Mul(hn::LoadU(keys, counts + slot), hn::Set(keys, field.weight));
        const auto priority =
            hn::Sub(hn::Add(penalty, hn::Set(keys, 4096)), hn::ConvertTo(keys, power));
        best =
            hn::Min(best, hn::Or(hn::ShiftLeft<6>(priority), hn::Load(keys, &field.ranks[slot])));
    }
    return hn::GetLane(hn::MinOfLanes(keys, best)) & (layer_slots - 1);
}

template <int slots>
MeanField::Kernels kernels_for_slots(int samples)
{
    if (samples <= 16)
        return {observe_channel<16, slots>, observe_update<16, slots>, lowest<slots>};
    if (samples <= 32)
        return {observe_channel<32, slots>, observe_update<32, slots>, lowest<slots>};
    return {observe_channel<64, slots>, observe_update<64, slots>, lowest<slots>};
}

MeanField::Kernels mean_field_kernels(int samples, int layers)
{
    return layers <= 16   ? kernels_for_slots<16>(samples)
           : layers <= 32 ? kernels_for_slots<32>(samples)
                          : kernels_for_slots<48>(samples);
}

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{

MeanField::MeanField(const LiftedGraph& graph, const std::vector<int>& rows, double penalty)
    : layer_count(static_cast<int>(rows.size())), samples(std::min(graph.z, sampled_lanes)),
      reciprocal((256 << 16) / (255 * samples)),
      weight((static_cast<int>(penalty * 16384) + 1) / 2),
      kernels(NR_LDPC_FOR_ACTIVE_TARGET(mean_field_kernels)(samples, layer_count))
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
