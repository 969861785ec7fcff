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

HWY_INLINE int wrapped(int lane, int span) { return lane < 0 ? lane + span : lane; }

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

#include "kernels/layer_update-inl.h"
#include "kernels/stop_tests-inl.h"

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
