#include "kernels/within_frame.h"
#include "kernels/target.h"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/within_frame.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

#include "kernels/check_update-inl.h"
#include "kernels/column_means-inl.h"

using Step = WithinFrame::Step;

HWY_INLINE const int8_t* own_bits(const WithinFrame& frame, int own)
{
    return own >= 0 ? frame.channel + own : frame.program.certain.data();
}

/// Among the first so many lanes.
HWY_INLINE bool is_any_negative(Values vector, int count)
{
    const Lanes found = negative_lanes(vector);
    return (count < lanes ? found << (64 - count) : found) != 0;
}

/// Notes the means of the columns that a layer has just written, and of its own parity bits.
template <int fixed, typename ColumnOf, typename Source>
HWY_INLINE void observe(const WithinFrame& frame, const Step& step, ColumnOf column_of,
                        Source source)
{
    const int degree = fixed > 0 ? fixed : step.degree;
    int32_t* const columns = frame.means->columns.data();
    int16_t* const own = &frame.means->own[frame.means->chosen];
    const int8_t* const own_posteriors = frame.own_posteriors.data();
    take_means<(fixed > 0)>(
        *frame.means->field, degree + 1,
        [&](int edge) { return edge < degree ? source(edge) : own_posteriors; },
        [&](int edge, int32_t mean) {
            if (edge < degree)
                columns[column_of(edge)] = mean;
            else
                *own = own_mean(mean);
        });
}

#include "kernels/listed_layout-inl.h"
#include "kernels/narrow_layout-inl.h"
#include "kernels/wide_layout-inl.h"

const WithinFrame::Layout& layout_for(const Graph& graph)
{
    if (graph.is_listed())
        return listed_layout;
    return lanes < 64 && graph.z <= lanes && graph.is_plain() ? narrow_layout : wide_layout;
}

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{

WithinFrame::Program::Program(const Graph& given)
    : graph(given), layout(NR_LDPC_FOR_TARGET(active_target_for(graph.z), layout_for)(graph)),
      certain(graph.z + vector_bytes, known_zero)
{
    for (const Layer& layer : graph.layers) {
        Edge* const own_edges = edges.emplace_back(layer.edges).data();
        const int degree = layer.shared_degree();
        const int own = layer.owns_last ? layer.edges.back().column * graph.z : -1;
        steps.push_back({{}, nullptr, &layer, own_edges, degree, own, message_count});
        layout.prepare(graph, steps.back(), own_edges);
        const int size = degree * static_cast<int>(round_up(layer.checks, layout.lanes));
        message_count += size;
        largest_layer = std::max(largest_layer, size);
        largest_degree = std::max(largest_degree, degree);
    }
    // Behind the columns come their aliases, for the edges of a layer that repeat one.
    const auto pitch = static_cast<int32_t>(round_up(graph.z + layout.lanes, vector_bytes));
    for (int index = 0; steps[0].move && index < graph.shared_columns + largest_degree; ++index) {
        first_places.columns.push_back(Column::at(index * pitch, 0));
        if (index >= graph.shared_columns)
            first_places.spare.push_back(index * pitch);
    }
}

WithinFrame::WithinFrame(const Program& shared)
    : program(shared), steps(shared.steps.data()), z(shared.graph.z),
      messages(shared.message_count), own_posteriors(z + vector_bytes)
{
    program.layout.allocate(*this);
}

} // namespace gr::nr_ldpc
#endif
