#pragma once

#include "kernels/quantised.h"

#include <algorithm>
#include <optional>

namespace gr::nr_ldpc
{

/// Tells a codeword from its negation, which the core rows cannot: they still hold when every bit
/// is flipped (on base graph 1, every bit outside column 0). Some extension layers then fail
/// throughout, and the first of them is the witness.
class SignWitness
{
public:
    SignWitness() = default;
    SignWitness(const LiftedGraph& graph, LayerSet layers) : checks_(std::min(graph.z, max_checks))
    {
        for (const int row : rows_of(layers & ~core_layers)) {
            const bool spares_one = graph.base_graph == 1 && graph.rows[row].front().column == 0;
            if (!row_ && (graph.degree(row) - spares_one) % 2 == 1)
                row_ = row;
        }
    }

    /// Those of `among` that the witness's received parity bits do not contradict.
    FrameSet believing(const QuantisedGraph& graph, FrameSet among) const
    {
        for (int frame = 0; row_ && among >> frame != 0; ++frame)
            if (among >> frame & 1 && agreement(graph, frame) < -contradiction)
                among &= ~(FrameSet{1} << frame);
        return among;
    }

private:
    static constexpr int max_checks = 32;
    // True LLRs add up to this much against the right codeword less than once in e^16 frames.
    static constexpr int contradiction = 16 * steps_per_llr;

    int agreement(const QuantisedGraph& graph, int frame) const
    {
        const auto& layer = graph.layers[row_.value_or(0)];
        std::array<int8_t, max_checks> parities{};
        for (int edge = 0; edge < layer.degree; ++edge) {
            const auto column = graph.columns[layer.columns[edge]];
            int lane = (layer.shifts[edge] - column.rotation + graph.span + frame) % graph.span;
            for (int check = 0; check < checks_; ++check) {
                parities[check] ^= graph.buffers[column.buffer + lane];
                lane += graph.frames - (lane + graph.frames < graph.span ? 0 : graph.span);
            }
        }
        const int8_t* const received = &graph.channel[layer.parity_offset + frame];
        int sum = 0;
        for (int check = 0; check < checks_; ++check)
            sum += (parities[check] < 0 ? -1 : 1) * received[check * graph.frames];
        return sum;
    }

    std::optional<int> row_;
    int checks_ = 0;
};

} // namespace gr::nr_ldpc
