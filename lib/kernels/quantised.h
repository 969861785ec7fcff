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
constexpr FrameSet every_frame = UINT32_MAX;

enum class CheckRule { corrected, offset };

/// As large as each rule's way of adding allows: a limit of 32 gives BG2 a floor at BLER 1e-3.
constexpr int message_limit(CheckRule rule) { return rule == CheckRule::corrected ? 63 : 40; }

struct QuantisedKernels;

/// The posteriors and messages of `frames` frames. Bit j of frame f has lane j * frames + f of its
/// column, so a batch is decoded like one frame of a code with a larger Z: the span.
///
/// A core column stays in the rotation of the layer that wrote it last, followed by one vector of
/// wrap-around. A layer reads it unaligned and writes it aligned into its other buffer. An
/// extension parity bit has one check, which always gets its channel value: it needs no state.
///
/// A span that fits in one vector is *narrow*. Its columns are never rotated or moved.
struct QuantisedGraph {
    struct Layer {
        using Update = void (*)(QuantisedGraph&, const Layer&);
        /// By CheckRule. One may take over from the other in the middle of a frame.
        std::array<Update, 2> updates;
        /// Edges to core columns.
        int degree;
        /// Where its parity column starts in `channel`, or 0 for a core row.
        int parity_offset;
        int message_offset;
        LayerSet bit;
        std::array<uint8_t, max_row_degree> columns;
        std::array<uint16_t, max_row_degree> shifts;
        /// Where the two buffers of each edge's column start, added up. With a narrow span, where
        /// the edge's first bit is.
        std::array<uint16_t, max_row_degree> places;
    };
    struct Column {
        /// Where it starts in `buffers`.
        uint16_t buffer;
        uint16_t rotation;
    };

    QuantisedGraph(const LiftedGraph& graph, int frame_count);

    /// Begins decoding what `channel` holds.
    void start();
    void update(int row, CheckRule rule)
    {
        layers[row].updates[static_cast<int>(rule)](*this, layers[row]);
    }
    /// Those of `among` that satisfy the core rows, with no core bit weaker than `margin`.
    FrameSet satisfying_core(FrameSet among, int margin) const;
    /// Those of `among` whose decisions the received parity bits of an extension layer do not
    /// contradict throughout.
    FrameSet believing(int row, FrameSet among) const;
    /// The posterior of one bit of a core column.
    int8_t posterior(int column, int bit, int frame = 0) const
    {
        const int lane = (bit * frames + frame + span - columns[column].rotation) % span;
        return buffers[columns[column].buffer + lane];
    }
    /// Copies the message columns of these frames to `captured`.
    void capture(FrameSet wanted);

    const QuantisedKernels* kernels;
    int frames, span, information_columns, message_columns;
    std::vector<Layer> layers;
    LayerSet visited = 0;
    std::array<Column, max_core_columns> columns{};
    AlignedVector<int8_t> channel, buffers, messages, no_messages, captured;

    /// An update leaves the posteriors of its first `parity_lanes` parity bits in `parity_sample`.
    int parity_lanes = 0;
    alignas(vector_bytes) std::array<int8_t, max_lifting_size> parity_sample{};
};

struct QuantisedKernels {
    int lanes;
    QuantisedGraph::Layer::Update (*update_for)(CheckRule rule, int span, int degree, bool parity);
    void (*load_columns)(QuantisedGraph&);
    FrameSet (*satisfying_core)(const QuantisedGraph&, FrameSet among, int margin);
    FrameSet (*believing)(const QuantisedGraph&, int row, FrameSet among);
    void (*capture)(QuantisedGraph&, FrameSet wanted);
};

const QuantisedKernels& quantised_kernels(int span);

} // namespace gr::nr_ldpc
