#include "kernels/quantised.h"

namespace gr::nr_ldpc
{

QuantisedGraph::QuantisedGraph(const LiftedGraph& graph, int frame_count)
    : kernels(&quantised_kernels(graph.z * frame_count)), frames(frame_count),
      span(graph.z * frames), information_columns(graph.information_columns),
      message_columns(graph.message_columns),
      channel(graph.columns() * span + max_batch * vector_bytes),
      no_messages(max_row_degree * vector_bytes),
      captured(message_columns * span + max_batch * vector_bytes)
{
    const int buffer_size = static_cast<int>(round_up(span + kernels->lanes, vector_bytes));
    // A narrow column is also written up to one span ahead of its start.
    const bool is_narrow = span <= kernels->lanes;
    const int margin = is_narrow ? kernels->lanes : 0;
    buffers.resize(2 * max_core_columns * buffer_size);
    for (int column = 0; column < max_core_columns; ++column)
        columns[column].buffer = 2 * column * buffer_size + margin;

    int message_count = 0;
    for (const auto& edges : graph.rows) {
        const bool parity = layers.size() >= core_rows;
        Layer layer{};
        layer.degree = static_cast<int>(edges.size()) - parity;
        for (const CheckRule rule : {CheckRule::corrected, CheckRule::offset})
            layer.updates[static_cast<int>(rule)] =
                kernels->update_for(rule, span, layer.degree, parity);
        layer.parity_offset = parity ? edges.back().column * span : 0;
        layer.message_offset = message_count;
        layer.bit = LayerSet{1} << layers.size();
        for (int edge = 0; edge < layer.degree; ++edge) {
            layer.columns[edge] = edges[edge].column;
            layer.shifts[edge] = edges[edge].shift * frames;
            const int buffer = columns[edges[edge].column].buffer;
            layer.places[edge] = is_narrow ? buffer + layer.shifts[edge] : 2 * buffer + buffer_size;
        }
        layers.push_back(layer);
        message_count += layer.degree * round_up(span, kernels->lanes);
    }
    messages.resize(message_count);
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

FrameSet QuantisedGraph::believing(int row, FrameSet among) const
{
    return kernels->believing(*this, row, among);
}

void QuantisedGraph::capture(FrameSet wanted) { kernels->capture(*this, wanted); }

} // namespace gr::nr_ldpc
