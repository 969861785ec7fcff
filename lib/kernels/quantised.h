// Layered decoding in 8 bits, with vector lanes across the Z checks of a layer.
// Here a positive value means bit 0, as in the paper.
#pragma once

#include "code/base_graph.h"
#include "kernels/aligned.h"

#include <array>

namespace gr::nr_ldpc
{

constexpr int steps_per_llr = 6;
// Two messages can overturn any channel value, and each core column gets at least two.
constexpr int channel_limit = 63;
constexpr int8_t known_zero = 127;

/// Mean-field priorities look at this many lanes of a column, or at all of a shorter one.
constexpr int sampled_lanes = 64;

constexpr int max_batch = 16;
constexpr int max_span = 512;
/// One bit for each frame of a batch.
using FrameSet = uint32_t;

enum class CheckRule { corrected, offset };

/// As large as each rule's way of adding allows: a limit of 32 gives BG2 a floor at BLER 1e-3.
constexpr int message_limit(CheckRule rule) { return rule == CheckRule::corrected ? 63 : 40; }

struct QuantisedKernels;

/// The posteriors and messages of `frames` frames. Bit j of frame f has lane j * frames + f of its
/// column, so a batch is decoded like one frame of a code with a larger Z: the span.
///
/// A core column stays in the rotation of the layer that wrote it last, followed by one vector of
/// wrap-around. A layer reads it unaligned and writes it aligned into a spare buffer. An extension
/// parity bit has one check, which always gets its channel value: it needs no state.
struct QuantisedGraph {
    struct Layer {
        void (*update)(QuantisedGraph&, const Layer&);
        /// Edges to core columns.
        int degree;
        /// Where its parity column starts in `channel`, or 0 for a core row.
        int parity_offset;
        int message_offset;
        LayerSet bit;
        std::array<uint8_t, max_row_degree> columns;
        std::array<uint16_t, max_row_degree> shifts;
    };
    struct Column {
        /// Where it starts in `buffers`.
        uint32_t buffer;
        int rotation;
    };

    QuantisedGraph(const LiftedGraph& graph, CheckRule rule, int frame_count);

    /// Begins decoding what `channel` holds.
    void start();
    void update(int row) { layers[row].update(*this, layers[row]); }
    /// Those of `among` that satisfy the core rows, with no core bit weaker than `margin`.
    FrameSet satisfying_core(FrameSet among, int margin) const;
    /// The posterior of one bit of a core column.
    int8_t posterior(int column, int bit, int frame = 0) const
    {
        const int lane = (bit * frames + frame + span - columns[column].rotation) % span;
        return buffers[columns[column].buffer + lane];
    }
    /// Copies the information columns of these frames to `captured`.
    void capture(FrameSet wanted);

    const QuantisedKernels* kernels;
    int frames, span, information_columns;
    std::vector<Layer> layers;
    LayerSet visited = 0;
    std::array<Column, max_core_columns> columns{};
    std::array<uint32_t, max_row_degree> spares{};
    AlignedVector<int8_t> channel, buffers, messages, no_messages, captured;

    /// An update leaves the posteriors of its first `parity_lanes` parity bits in `parity_sample`.
    int parity_lanes = 0;
    alignas(vector_bytes) std::array<int8_t, max_lifting_size> parity_sample{};
};

struct QuantisedKernels {
    int lanes;
    decltype(QuantisedGraph::Layer::update) (*update_for)(CheckRule rule, int degree, bool parity);
    void (*load_columns)(QuantisedGraph&);
    FrameSet (*satisfying_core)(const QuantisedGraph&, FrameSet among, int margin);
    void (*capture)(QuantisedGraph&, FrameSet wanted);
};

const QuantisedKernels& quantised_kernels(int span);

} // namespace gr::nr_ldpc
