#include "kernels/quantised.h"

#include <utility>

namespace gr::nr_ldpc
{

QuantisedGraph::QuantisedGraph(const LiftedGraph& graph, CheckRule rule, int frame_count)
    : kernels(&quantised_kernels(graph.z * frame_count)), frames(frame_count),
      span(graph.z * frames), information_columns(graph.information_columns),
      channel(graph.columns() * span + vector_bytes), no_messages(max_row_degree * vector_bytes),
      captured(information_columns * span + vector_bytes)
{
    int message_count = 0;
    for (const auto& edges : graph.rows) {
        const bool parity = layers.size() >= core_rows;
        Layer layer{};
        layer.degree = static_cast<int>(edges.size()) - parity;
        layer.update = kernels->update_for(rule, layer.degree, parity);
        layer.parity_offset = parity ? edges.back().column * span : 0;
        layer.message_offset = message_count;
        layer.bit = LayerSet{1} << layers.size();
        for (int edge = 0; edge < layer.degree; ++edge) {
            layer.columns[edge] = edges[edge].column;
            layer.shifts[edge] = edges[edge].shift * frames;
        }
        layers.push_back(layer);
        message_count += layer.degree * round_up(span, kernels->lanes);
    }
    messages.resize(message_count);

    const uint32_t buffer_size = round_up(span + kernels->lanes, vector_bytes);
    uint32_t used = 0;
    for (Column& column : columns)
        column.buffer = std::exchange(used, used + buffer_size);
    for (uint32_t& spare : spares)
        spare = std::exchange(used, used + buffer_size);
    buffers.resize(used);
}

void QuantisedGraph::start()
{
    visited = 0;
    kernels->load_columns(*this);
}

FrameSet QuantisedGraph::satisfying_core(FrameSet among, int margin) const
{
    return kernels->satisfying_core(*this, among, margin);
}

void QuantisedGraph::capture(FrameSet wanted) { kernels->capture(*this, wanted); }

} // namespace gr::nr_ldpc
