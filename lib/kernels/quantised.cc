#include "kernels/quantised.h"
#include "kernels/target.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/quantised.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

// With a fixed degree and unrolled loops, a layer's inputs stay in registers. Emulated vectors
// gain nothing from that but compile time.
#undef NR_LDPC_UNROLL
#if HWY_TARGET == HWY_EMU128
#define NR_LDPC_UNROLL
#else
#define NR_LDPC_UNROLL HWY_UNROLL(20)
#endif

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

#include "kernels/check_rule-inl.h"

using Layer = QuantisedGraph::Layer;
constexpr int max_vectors = max_span / lanes;
constexpr hn::CappedTag<uint16_t, max_vectors> offsets_tag;
// A larger layer reads its inputs twice, which is cheaper than spilling them.
constexpr int degree_in_registers = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64 ? 8 : 3;

HWY_INLINE int wrapped(int lane, int span) { return lane < 0 ? lane + span : lane; }

HWY_INLINE int first_offset(QuantisedGraph::Column column, int shift, int span)
{
    return column.buffer + wrapped(shift - column.rotation, span);
}

/// Where each vector of a layer's checks finds a column, as offsets into the graph's buffers.
HWY_INLINE void locate(QuantisedGraph::Column column, int shift, int span, uint16_t* offsets)
{
    const auto steps = hn::Mul(hn::Iota(offsets_tag, 0), hn::Set(offsets_tag, lanes));
    const int first = wrapped(shift - column.rotation, span);
    for (int vector = 0; vector < max_vectors; vector += hn::MaxLanes(offsets_tag)) {
        const auto lane = hn::Add(steps, hn::Set(offsets_tag, first + vector * lanes));
        // Below the span, the difference wraps round to a large number.
        const auto inside = hn::Min(lane, hn::Sub(lane, hn::Set(offsets_tag, span)));
        hn::Store(hn::Add(inside, hn::Set(offsets_tag, column.buffer)), offsets_tag,
                  offsets + vector);
    }
}

HWY_INLINE void write_wrap_around(int8_t* column, int span)
{
    hn::StoreU(hn::Load(values, column), values, column + span);
}

/// A bit's new posterior, and what the next visit will take out of it again.
struct Sum {
    Values posterior, kept;
};

/// Keeps only as much of the change as fitted, so a posterior always equals its channel value plus
/// the kept messages. Otherwise saturation leaks, and wears correct frames down.
HWY_INLINE Sum add_losslessly(Values before, Values old, Values reply)
{
    const Values change = hn::Sub(negate_where_less(reply, before, old), old);
    const Values after = hn::SaturatedAdd(before, change);
    return {after, hn::Add(hn::Sub(after, before), old)};
}

/// Saves two or three instructions, and leaks little enough for messages up to 40. Only the edges
/// that saturate most keep what was really added.
HWY_INLINE Sum add_cheaply(Values input, Values reply, bool saturates_often)
{
    const Values message = negate_where_negative(reply, input);
    const Values after = hn::SaturatedAdd(input, message);
    return {after, saturates_often ? hn::Sub(after, input) : message};
}

HWY_INLINE void update_layer(QuantisedGraph& graph, const Layer& layer, CheckRule rule, int degree,
                             bool has_parity)
{
    const int span = graph.span, parity_lanes = graph.parity_lanes;
    int8_t* const buffers = graph.buffers.data();
    HWY_ALIGN uint16_t sources[max_row_degree][max_vectors];
    int8_t* targets[max_row_degree];
    const auto turn_columns = [&](auto locate_edge) HWY_ATTR {
        NR_LDPC_UNROLL
        for (int edge = 0; edge < degree; ++edge) {
            auto& column = graph.columns[layer.columns[edge]];
            const auto old = column;
            const uint16_t shift = layer.shifts[edge], other = layer.buffer_sums[edge] - old.buffer;
            column = {other, shift};
            locate_edge(old, shift, sources[edge]);
            targets[edge] = buffers + other;
        }
    };
    if (span <= lanes)
        turn_columns([span](auto column, int shift, uint16_t* offsets) {
            *offsets = first_offset(column, shift, span);
        });
    else
        turn_columns([span](auto column, int shift, uint16_t* offsets)
                         HWY_ATTR { locate(column, shift, span, offsets); });

    // A first visit reads the same few zeros for every vector, so no frame clears the messages.
    const bool visited = graph.visited & layer.bit;
    graph.visited |= layer.bit;
    int8_t* messages = graph.messages.data() + layer.message_offset;
    const int8_t* const either[] = {graph.no_messages.data(), messages};
    const int8_t* old_messages = either[visited];
    const int old_step = visited * degree * lanes;
    const int8_t* const parity_channel = graph.channel.data() + layer.parity_offset;

    for (ptrdiff_t lane = 0, vector = 0; lane < span; lane += lanes, ++vector) {
        Values inputs[max_row_degree], befores[max_row_degree], olds[max_row_degree];
        Magnitudes sizes[max_row_degree];
        const auto read = [&](int edge) HWY_ATTR {
            befores[edge] = hn::LoadU(values, buffers + sources[edge][vector]);
            olds[edge] = hn::Load(values, old_messages + edge * lanes);
        };
        const Values own = has_parity ? hn::LoadU(values, parity_channel + lane) : hn::Zero(values);
        Values parity = own;
        NR_LDPC_UNROLL
        for (int edge = 0; edge < degree; ++edge) {
            read(edge);
            inputs[edge] = hn::SaturatedSub(befores[edge], olds[edge]);
            sizes[edge] = magnitude(inputs[edge]);
            parity = hn::Xor(parity, inputs[edge]);
        }
        if (has_parity)
            sizes[degree] = magnitude(own);
        const CheckReply reply(rule, sizes, degree + has_parity, parity);
        NR_LDPC_UNROLL
        for (int edge = 0; edge < degree; ++edge) {
            if (rule == CheckRule::corrected && degree > degree_in_registers)
                read(edge);
            const Values message = reply.to(sizes[edge]);
            const auto [posterior, kept] =
                rule == CheckRule::corrected
                    ? add_losslessly(befores[edge], olds[edge], message)
                    : add_cheaply(inputs[edge], message, !has_parity || edge < punctured_columns);
            hn::Store(kept, values, messages + edge * lanes);
            hn::Store(posterior, values, targets[edge] + lane);
        }
        if (has_parity && lane < parity_lanes)
            hn::Store(hn::SaturatedAdd(own, negate_where_negative(reply.to(sizes[degree]), own)),
                      values, graph.parity_sample.data() + lane);
        messages += degree * lanes;
        old_messages += old_step;
    }
    NR_LDPC_UNROLL
    for (int edge = 0; edge < degree; ++edge)
        write_wrap_around(targets[edge], span);
}

using Update = Layer::Update;

#if HWY_TARGET == HWY_EMU128

template <CheckRule rule>
void update_any(QuantisedGraph& graph, const Layer& layer)
{
    update_layer(graph, layer, rule, layer.degree, layer.parity_offset != 0);
}

template <CheckRule rule>
Update update_by_degree(int, bool)
{
    return update_any<rule>;
}

#else

template <CheckRule rule, int degree, bool has_parity>
void update_fixed(QuantisedGraph& graph, const Layer& layer)
{
    update_layer(graph, layer, rule, degree, has_parity);
}

template <CheckRule rule>
Update update_by_degree(int degree, bool has_parity)
{
    constexpr Update core_from_six[] = {update_fixed<rule, 6, false>, update_fixed<rule, 7, false>,
                                        update_fixed<rule, 8, false>, update_fixed<rule, 9, false>,
                                        update_fixed<rule, 10, false>};
    if (!has_parity)
        return degree <= 10 ? core_from_six[degree - 6] : update_fixed<rule, 19, false>;
    constexpr Update from_one[] = {
        update_fixed<rule, 1, true>, update_fixed<rule, 2, true>, update_fixed<rule, 3, true>,
        update_fixed<rule, 4, true>, update_fixed<rule, 5, true>, update_fixed<rule, 6, true>,
        update_fixed<rule, 7, true>, update_fixed<rule, 8, true>, update_fixed<rule, 9, true>};
    return from_one[degree - 1];
}

#endif

Update update_for(CheckRule rule, int degree, bool has_parity)
{
    return rule == CheckRule::corrected ? update_by_degree<CheckRule::corrected>(degree, has_parity)
                                        : update_by_degree<CheckRule::offset>(degree, has_parity);
}

void load_columns(QuantisedGraph& graph)
{
    const int span = graph.span, count = graph.information_columns + core_rows;
    const int8_t* source = graph.channel.data();
    int8_t* const buffers = graph.buffers.data();
    for (int index = 0; index < count; ++index, source += span) {
        if (index >= graph.message_columns && index < graph.information_columns)
            continue;
        graph.columns[index].rotation = 0;
        int8_t* const target = buffers + graph.columns[index].buffer;
        for (int lane = 0; lane < span; lane += lanes)
            hn::Store(hn::LoadU(values, source + lane), values, target + lane);
        write_wrap_around(target, span);
    }
}

/// One bit for each lane that belongs to one of the frames.
HWY_INLINE uint64_t lanes_of(FrameSet set, int frames)
{
    uint64_t bits = set;
    for (int width = frames; width < lanes; width *= 2)
        bits |= bits << width;
    return bits;
}

HWY_INLINE FrameSet frames_of(uint64_t bits, int frames)
{
    if (frames == 1)
        return bits != 0;
    for (int width = lanes / 2; width >= frames; width /= 2)
        bits |= bits >> width;
    return bits & ((1U << frames) - 1);
}

/// One bit for each of the first `valid` lanes that is negative.
HWY_INLINE uint64_t negative_lanes(Values vector, int valid)
{
    uint64_t bits = 0;
    hn::StoreMaskBits(values, hn::Lt(vector, hn::Zero(values)), reinterpret_cast<uint8_t*>(&bits));
    return valid < lanes ? bits & ((uint64_t{1} << valid) - 1) : bits;
}

/// The lanes of some vectors of a core row's checks that fail, or have a bit below the margin.
template <bool has_margin, int vectors>
HWY_INLINE uint64_t failing_lanes(const QuantisedGraph& graph, const Layer& layer, int lane,
                                  int margin)
{
    const int span = graph.span;
    const int8_t* const buffers = graph.buffers.data();
    Values parities[vectors];
    Magnitudes weakest[vectors];
    for (int vector = 0; vector < vectors; ++vector) {
        parities[vector] = hn::Zero(values);
        weakest[vector] = constant(margin);
    }
    for (int edge = 0, degree = layer.degree; edge < degree; ++edge) {
        const auto column = graph.columns[layer.columns[edge]];
        const int8_t* const source = buffers + column.buffer;
        const ptrdiff_t first = wrapped(layer.shifts[edge] - column.rotation, span) + lane;
        HWY_UNROLL(8)
        for (int vector = 0; vector < vectors; ++vector) {
            const size_t place = first + vector * lanes;
            const Values value = hn::LoadU(values, source + HWY_MIN(place, place - span));
            parities[vector] = hn::Xor(parities[vector], value);
            if (has_margin)
                weakest[vector] = hn::Min(weakest[vector], magnitude(value));
        }
    }
    uint64_t failing = 0;
    for (int vector = 0; vector < vectors; ++vector) {
        const Values weak = hn::BitCast(values, hn::Sub(weakest[vector], constant(margin)));
        failing |= negative_lanes(hn::Or(parities[vector], weak),
                                  vector + 1 < vectors ? lanes : span - lane - vector * lanes);
    }
    return failing;
}

template <bool has_margin>
FrameSet satisfying_rows(const QuantisedGraph& graph, FrameSet among, int margin)
{
    for (int row = 0; row < core_rows; ++row) {
        const Layer& layer = graph.layers[row];
        for (int lane = 0; lane < graph.span; lane += 3 * lanes) {
            const int left = graph.span - lane;
            const uint64_t failing =
                left > 2 * lanes ? failing_lanes<has_margin, 3>(graph, layer, lane, margin)
                : left > lanes   ? failing_lanes<has_margin, 2>(graph, layer, lane, margin)
                                 : failing_lanes<has_margin, 1>(graph, layer, lane, margin);
            among &= ~frames_of(failing, graph.frames);
            if (among == 0)
                return 0;
        }
    }
    return among;
}

FrameSet satisfying_core(const QuantisedGraph& graph, FrameSet among, int margin)
{
    return margin > 0 ? satisfying_rows<true>(graph, among, margin)
                      : satisfying_rows<false>(graph, among, 0);
}

FrameSet believing(const QuantisedGraph& graph, int row, FrameSet among)
{
    constexpr int most_checks = 32;
    // True LLRs add up to this much against the right codeword less than once in e^16 frames.
    constexpr int contradiction = 16 * steps_per_llr;
    const Layer& layer = graph.layers[row];
    const int span = graph.span, frames = graph.frames;
    const int count = HWY_MIN(span, most_checks * frames);
    HWY_ALIGN uint16_t sources[max_extension_degree][max_vectors];
    for (int edge = 0; edge < layer.degree; ++edge)
        locate(graph.columns[layer.columns[edge]], layer.shifts[edge], span, sources[edge]);
    HWY_ALIGN int8_t agreements[max_span];
    for (int lane = 0, vector = 0; lane < count; lane += lanes, ++vector) {
        Values parity = hn::Zero(values);
        for (int edge = 0; edge < layer.degree; ++edge)
            parity = hn::Xor(parity, hn::LoadU(values, &graph.buffers[sources[edge][vector]]));
        const Values received = hn::LoadU(values, &graph.channel[layer.parity_offset + lane]);
        hn::Store(hn::IfThenElseZero(hn::FirstN(values, HWY_MIN(count - lane, lanes)),
                                     negate_where_negative(received, parity)),
                  values, agreements + lane);
    }
    // Lanes that are max_batch apart belong to the same frame.
    constexpr hn::CappedTag<int16_t, max_batch> sums_tag;
    constexpr hn::Rebind<int8_t, decltype(sums_tag)> terms_tag;
    HWY_ALIGN int16_t sums[max_batch];
    for (int part = 0; part < max_batch; part += hn::MaxLanes(sums_tag)) {
        auto sum = hn::Zero(sums_tag);
        for (int lane = part; lane - part < count; lane += max_batch)
            sum = hn::Add(sum, hn::PromoteTo(sums_tag, hn::Load(terms_tag, agreements + lane)));
        hn::Store(sum, sums_tag, sums + part);
    }
    for (int frame = 0; frame < frames; ++frame) {
        int sum = 0;
        for (int lane = frame; lane < max_batch; lane += frames)
            sum += sums[lane];
        among &= ~(FrameSet{sum < -contradiction} << frame);
    }
    return among;
}

void capture(QuantisedGraph& graph, FrameSet wanted)
{
    const uint64_t bits = lanes_of(wanted, graph.frames);
    const auto mask = hn::LoadMaskBits(values, reinterpret_cast<const uint8_t*>(&bits));
    const int span = graph.span, count = graph.message_columns;
    const bool keeps_others = wanted != every_frame;
    int8_t* target = graph.captured.data();
    for (int index = 0; index < count; ++index, target += span) {
        const int8_t* const source = graph.buffers.data() + graph.columns[index].buffer;
        int from = wrapped(-graph.columns[index].rotation, span);
        for (int lane = 0; lane < span; lane += lanes, from = wrapped(from + lanes - span, span)) {
            Values value = hn::LoadU(values, source + from);
            if (keeps_others)
                value = hn::IfThenElse(mask, value, hn::LoadU(values, target + lane));
            hn::StoreU(value, values, target + lane);
        }
    }
}

const QuantisedKernels quantised_table = {lanes,           update_for, load_columns,
                                          satisfying_core, believing,  capture};

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{
const QuantisedKernels& quantised_kernels(int span)
{
    return *NR_LDPC_FOR_TARGET(active_target_for(span), quantised_table);
}
} // namespace gr::nr_ldpc
#endif
