#include "code/frame_format.h"

#include "policy/results.h"

namespace gr::nr_ldpc
{
namespace
{

/// The core rows cannot tell a codeword from its negation: they still hold when every bit is
/// flipped (on base graph 1, every bit outside column 0). Some extension rows then fail throughout.
std::optional<int> sign_witness(const Graph& graph, int base_graph)
{
    for (size_t index = core_rows; index < graph.layers.size(); ++index) {
        const Layer& layer = graph.layers[index];
        const bool spares_one = base_graph == 1 && layer.edges.front().column == 0;
        if ((layer.degree - spares_one) % 2 == 1)
            return static_cast<int>(index);
    }
    return {};
}

/// `in_buffer` counts positions in the circular buffer.
FrameFormat format_for(const Code& code, Coverage coverage, Filler filler,
                       const Placement& in_buffer)
{
    const int z = code.lifting_size();
    const LiftedGraph whole(code.base_graph(), z);
    const LiftedGraph lifted = filler == Filler::kept ? whole : whole.shortened(code.k());
    FrameFormat format{{}, {in_buffer.n, in_buffer.ways, in_buffer.repeats}};
    Graph& graph = format.graph;

    // Only the columns in use get a number.
    std::vector<int> numbers(max_columns, -1);
    for (int column = 0; column < max_columns; ++column) {
        const int row = column - lifted.information_columns;
        if (row < 0 ? lifted.has_column(column) : (coverage.layers >> row & 1) != 0)
            numbers[column] = graph.columns++;
        graph.is_punctured.resize(graph.columns, column < punctured_columns);
    }
    const std::vector<int> rows = rows_of(coverage.layers);
    graph.layers.reserve(rows.size());
    for (const int number : rows) {
        Layer layer{number, z, static_cast<int>(lifted.rows[number].size()), lifted.rows[number]};
        layer.owns_last = number >= core_rows;
        layer.work = static_cast<int>(whole.rows[number].size());
        for (Edge& edge : layer.edges) {
            layer.punctured_degree += edge.column < punctured_columns;
            edge.column = numbers[edge.column];
        }
        graph.layers.push_back(std::move(layer));
    }
    for (auto [position, sent, left] : in_buffer.runs) {
        for (position += punctured_columns * z; left > 0;) {
            const int length = std::min(left, z - position % z), column = numbers[position / z];
            if (column >= 0) {
                format.placement.add({column * z + position % z, sent, length});
                graph.sent_end = std::max(graph.sent_end, column * z + position % z + length);
            }
            position += length;
            sent += length;
            left -= length;
        }
    }

    graph.z = z;
    graph.shared_columns = lifted.message_columns + core_rows;
    graph.layer_numbers = row_count(code.base_graph());
    graph.k = code.k();
    graph.known = {{code.k(), lifted.message_columns * z}};
    graph.sent_begin = punctured_columns * z;
    graph.sent_end = std::max(graph.sent_end, graph.known_end());
    graph.deciding_layers = core_rows;
    graph.has_light_words = z < policy::least_z_without_light_words;
    graph.witness = sign_witness(graph, code.base_graph());
    const int whole_columns = punctured_columns + (coverage.end + z / 8) / z;
    graph.stored = {code.base_graph(),
                    std::max(whole_columns - lifted.information_columns, core_rows),
                    coverage.has_start};
    return format;
}

} // namespace

FrameFormat format_of(const Code& code, Filler filler)
{
    return format_for(code, coverage_of(code), filler, placement_in_buffer(code));
}

FrameFormat format_of_sums(const Code& code, Coverage coverage, Filler filler)
{
    const int z = code.lifting_size();
    const int filler_begin = std::max(0, code.k() - punctured_columns * z);
    const int filler_end = code.k() + code.filler_bits() - punctured_columns * z;
    Placement placement{coverage.end};
    placement.add({0, 0, std::min(filler_begin, coverage.end)});
    placement.add({filler_end, filler_end, std::max(coverage.end - filler_end, 0)});
    return format_for(code, coverage, filler, placement);
}

} // namespace gr::nr_ldpc
