#include "kernels/mean_field.h"
#include "kernels/quantised.h"
#include "kernels/target.h"

#include <algorithm>
#include <cstdlib>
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

#include "kernels/column_means-inl.h"

namespace hn = hwy::HWY_NAMESPACE;
using Means = MeanField::Means;

HWY_FLATTEN void observe_channel(const MeanField& field, Means& means, const int8_t* channel)
{
    const ptrdiff_t z = field.graph.z;
    int32_t* const columns = means.columns.data();
    int16_t* const own = means.own.data();
    const auto* const owned = field.owned.data();
    // Whole groups of four are quicker. The last may overrun the columns, but not their padding.
    const int last = field.graph.shared_columns - 1;
    take_means<false>(
        field, round_up(last + 1, 4),
        [&](int column) { return channel + std::min(column, last) * z; },
        [&](int column, int32_t mean) { columns[column] = mean; });
    take_means<false>(
        field, field.owned.size() / 4 * 4,
        [&](int index) { return channel + owned[index].position; },
        [&](int index, int32_t mean) { own[owned[index].rank] = own_mean(mean); });
}

/// The lowest keys of some vectors of layers from `first` on, each above its rank in a word.
template <int vectors, typename Tag>
HWY_INLINE auto lowest_keys(Tag tag, const MeanField& field, const Means& means, ptrdiff_t first)
{
    constexpr hn::Repartition<int32_t, Tag> words;
    constexpr int step = hn::MaxLanes(Tag());
    // Every fourth column goes into one product, so that four multiplications overlap.
    hn::Vec<Tag> parts[4][vectors];
    const int16_t* absences = &field.absences[first * field.columns];
    const int32_t* column = means.columns.data();
    const auto take_four = [&](bool are_first) HWY_ATTR {
        HWY_UNROLL(4)
        for (auto& part : parts) {
            const auto mean = hn::BitCast(tag, hn::Set(words, *column++));
            HWY_UNROLL(4)
            for (int vector = 0; vector < vectors; ++vector, absences += step) {
                const auto factor = hn::Or(mean, hn::Load(tag, absences));
                part[vector] = are_first ? factor : hn::MulFixedPoint15(part[vector], factor);
            }
        }
    };
    take_four(true);
    for (int left = field.columns - 4; left > 0; left -= 4)
        take_four(false);
    auto lowest = hn::Set(words, INT32_MAX);
    HWY_UNROLL(4)
    for (int vector = 0; vector < vectors; ++vector, first += step) {
        const auto penalty =
            hn::Sub(hn::Load(tag, &means.penalties[first]), hn::Set(tag, means.base));
        const auto shared =
            hn::MulFixedPoint15(hn::MulFixedPoint15(parts[0][vector], parts[1][vector]),
                                hn::MulFixedPoint15(parts[2][vector], parts[3][vector]));
        const auto product = hn::MulFixedPoint15(shared, hn::Load(tag, &means.own[first]));
        const auto key = hn::Max(hn::Sub(penalty, product), hn::Load(tag, &field.floors[first]));
        const auto rank = hn::Load(tag, &field.ranks[first]);
        const auto both = hn::Min(hn::BitCast(words, hn::InterleaveLower(tag, rank, key)),
                                  hn::BitCast(words, hn::InterleaveUpper(tag, rank, key)));
        lowest = vector == 0 ? both : hn::Min(lowest, both);
    }
    return lowest;
}

/// Takes the layers in blocks of so many vectors, with at most so many lanes.
template <int vectors, int most_lanes, bool is_one_block>
HWY_FLATTEN int choose_layer(const MeanField& field, Means& means)
{
    constexpr hn::CappedTag<int16_t, most_lanes> tag;
    constexpr hn::Repartition<int32_t, decltype(tag)> words;
    constexpr int block = vectors * hn::MaxLanes(tag);
    auto lowest = lowest_keys<vectors>(tag, field, means, 0);
    for (int first = block; !is_one_block && first < field.slots; first += block)
        lowest = hn::Min(lowest, lowest_keys<vectors>(tag, field, means, first));
    const int chosen = hn::GetLane(hn::MinOfLanes(words, lowest)) & 0xFFFF;
    means.base = means.penalties[chosen];
    means.penalties[chosen] = static_cast<int16_t>(means.base + means.penalty);
    return means.chosen = chosen;
}

MeanField::Chooser chooser_for(int layers)
{
    constexpr int lanes = hn::MaxLanes(hn::ScalableTag<int16_t>());
    if (layers <= std::min(lanes, 16))
        return {std::min(lanes, 16), choose_layer<1, 16, true>};
    if (layers <= lanes)
        return {lanes, choose_layer<1, lanes, true>};
    if (layers <= 2 * lanes)
        return {2 * lanes, choose_layer<2, lanes, true>};
    return {3 * lanes,
            layers <= 3 * lanes ? choose_layer<3, lanes, true> : choose_layer<3, lanes, false>};
}

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{

MeanField::MeanField(const Graph& given, std::vector<int> layers)
    : graph(given), ranked(std::move(layers)),
      chooser(NR_LDPC_FOR_ACTIVE_TARGET(chooser_for)(graph.layer_count())),
      slots(static_cast<int>(round_up(ranked.size(), chooser.block))),
      columns(graph.is_listed() ? 4 : static_cast<int>(round_up(graph.shared_columns, 4))),
      absences(columns * slots, INT16_MAX), ranks(slots), floors(slots, INT16_MAX),
      observe_kernel(NR_LDPC_FOR_ACTIVE_TARGET(observe_channel))
{
    for (int rank = 0; rank < graph.layer_count(); ++rank) {
        ranks[rank] = static_cast<int16_t>(rank);
        floors[rank] = INT16_MIN;
        const Layer& layer = graph.layers[ranked[rank]];
        const int block = chooser.block, place = rank % block;
        for (size_t edge = 0; edge + layer.owns_last < layer.edges.size(); ++edge)
            absences[(rank - place) * columns + layer.edges[edge].column * block + place] = 0;
        if (layer.owns_last)
            owned.push_back({layer.edges.back().column * graph.z, rank});
        for (size_t sample = 0; graph.is_listed() && sample < most_samples; ++sample)
            sampled.push_back(layer.listed[sample * layer.listed.size() / most_samples]);
    }
    const int samples = graph.is_listed() ? most_samples : std::min(graph.z, most_samples);
    std::fill_n(sample_mask.begin(), samples, 15);
    // The table is scaled so that a whole factor brings a sum of certain bits just below 32,768.
    constexpr std::array<int, 16> in_255ths = {0,   32,  72,  109, 141, 168, 190, 206,
                                               219, 229, 236, 241, 245, 248, 250, 255};
    const int factor = 128 / samples + 1, top = INT16_MAX / (factor * samples);
    for (size_t index = 0; index < in_255ths.size(); ++index)
        reliabilities[index] = static_cast<uint8_t>((in_255ths[index] * top + 127) / 255);
    for (int value = INT8_MIN; value <= INT8_MAX; ++value)
        by_posterior[value & UINT8_MAX] = reliabilities[std::min((std::abs(value) + 1) / 2, 15)];
    to_mean = factor * 0x10001;
    certain = static_cast<int16_t>(top * samples * factor >> 2);
    while (owned.size() % 4 != 0)
        owned.push_back(owned.front());
}

void MeanField::observe_listed(Means& means, const int8_t* posteriors) const
{
    const int* position = sampled.data();
    for (int rank = 0; rank < graph.layer_count(); ++rank) {
        int sum = 0;
        HWY_UNROLL(8)
        for (int sample = 0; sample < most_samples; ++sample)
            sum += by_posterior[static_cast<uint8_t>(posteriors[*position++])];
        const int mean = sum * static_cast<int>(to_mean & UINT16_MAX);
        int product = certainty;
        for (int left = graph.layers[ranked[rank]].degree; left > 0; --left)
            product = (product * mean + (1 << 14)) >> 15;
        means.own[rank] = static_cast<int16_t>(product);
    }
}

void MeanField::all_products(const Means& means, std::vector<double>& products) const
{
    // In the order of lowest_keys(), so that it rounds alike.
    const auto times = [](int a, int b) { return (a * b + (1 << 14)) >> 15; };
    const int block = chooser.block;
    products.resize(ranked.size());
    for (int rank = 0; rank < graph.layer_count(); ++rank) {
        const int16_t* const absent = &absences[(rank - rank % block) * columns + rank % block];
        const auto factor = [&](int column) {
            return means.columns[column] >> 16 | absent[column * block];
        };
        std::array<int, 4> parts = {factor(0), factor(1), factor(2), factor(3)};
        for (int column = 4; column < columns;)
            for (int& part : parts)
                part = times(part, factor(column++));
        const int shared = times(times(parts[0], parts[1]), times(parts[2], parts[3]));
        products[rank] = times(shared, means.own[rank]) * (1.0 / certainty);
    }
}

void MeanField::start(Means& means, const int8_t* channel, double penalty) const
{
    if (graph.is_listed())
        observe_listed(means, channel);
    else
        observe_kernel(*this, means, channel);
    std::fill(means.penalties.begin(), means.penalties.end(), 0);
    means.base = 0;
    // Any penalty above the range of the products gives the same order.
    means.penalty = static_cast<int16_t>(std::min(2 * certainty * penalty + 0.5, certainty + 1.0));
}

} // namespace gr::nr_ldpc
#endif
