#include "matrix/layout.h"
#include "matrix/matrix.h"

namespace gr::nr_ldpc
{

MatrixLayout layout_of(const MatrixCode& code)
{
    const auto& [graph, placement] = code.matrix()->format;
    MatrixLayout layout{};
    layout.is_punctured = graph.is_punctured;
    layout.needed_information = graph.needed_information;
    layout.conventions = code.matrix()->conventions;
    for (const auto [begin, end] : graph.known)
        for (int position = begin; position < end; ++position)
            layout.known.push_back(position);
    for (const Layer& layer : graph.layers) {
        auto& [bits, columns, work, punctured_degree, gap] = layout.layers.emplace_back();
        for (int edge = 0; edge < layer.degree; ++edge)
            for (int check = 0; check < layer.checks; ++check)
                bits.push_back(graph.position(layer, edge, check));
        for (const Edge& edge : layer.edges)
            columns.push_back(edge.column);
        work = layer.work;
        punctured_degree = layer.punctured_degree;
        if (layer.gap)
            gap = {layer.gap->edge, layer.gap->check};
    }
    for (int bit = 0; bit < graph.k; ++bit)
        layout.message.push_back(graph.message_position(bit));
    for (const Placement::Run& run : placement.runs)
        for (int bit = 0; bit < run.length; ++bit)
            layout.sent.push_back(run.position + bit);
    return layout;
}

std::string source_of(const MatrixCode& code) { return code.matrix()->source; }

bool has_reordered_rows(const MatrixCode& code) { return code.matrix()->has_reordered_rows; }

} // namespace gr::nr_ldpc
