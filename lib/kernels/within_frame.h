// Layered decoding in 8 bits, with the vector lanes across the checks of a layer.
#pragma once

#include "kernels/mean_field.h"
#include "kernels/quantised.h"

namespace gr::nr_ldpc
{

/// The posteriors and messages of one frame. The shared bits lie in one of three ways, each with
/// its own kernels: see wide_layout-inl.h, narrow_layout-inl.h and listed_layout-inl.h.
struct WithinFrame {
    struct Step;
    struct Program;
    using Update = void (*)(WithinFrame&, const Step&);
    using Test = bool (*)(WithinFrame&, const Step&, int margin);

    /// Where a column starts in `buffers`, a multiple of 64, and its rotation. They share a word.
    struct Column {
        static constexpr uint32_t rotation_bits = 11, rotation_mask = (1 << rotation_bits) - 1;
        static constexpr uint32_t buffer_shift = rotation_bits - 6;
        static_assert(max_z <= 1 << rotation_bits);

        static Column at(uint32_t buffer, uint32_t rotation)
        {
            return {buffer << buffer_shift | rotation};
        }
        uint32_t buffer() const { return (word & ~rotation_mask) >> buffer_shift; }
        int rotation() const { return static_cast<int>(word & rotation_mask); }

        uint32_t word;
    };
    /// Where the wide layout has each column, and the buffers that hold none.
    struct Places {
        std::vector<Column> columns;
        std::vector<uint32_t> spare;
    };
    /// An update in the wide layout, with all its places worked out.
    struct Visit {
        using Run = void (*)(WithinFrame&, const Visit&);

        /// The second may keep no messages, if the layer will not be visited again.
        std::array<Run, 2> runs;
        /// Into `buffers`: where each edge writes, and then, vector by vector, where each reads.
        const uint32_t* offsets;
        /// As in Step.
        int degree, own, messages;
    };

    /// One layer, as the kernels read it.
    struct Step {
        LayerKernels<Update> kernels;
        Test holds;
        const Layer* layer;
        /// What they mean depends on the layout.
        const Edge* edges;
        int degree;
        /// Where its own parity bits are in the channel values, or -1.
        int own;
        int messages;
        /// For the wide layout. `move` fills in a visit's offsets, and may overrun them by a
        /// vector.
        LayerKernels<Visit::Run> visits{}, last_visits{};
        /// Those of the edges, padded to whole vectors.
        std::vector<uint32_t> shifts{};
        void (*move)(Places&, const Step&, int z, uint32_t* offsets) = nullptr;
    };
    struct Layout {
        int lanes;
        /// Fills in a step's kernels, and rewrites its edges for them.
        void (*prepare)(const Graph&, Step&, Edge* edges);
        void (*allocate)(WithinFrame&);
        void (*load)(WithinFrame&);
        void (*unload)(const WithinFrame&, int first, int end, int8_t* posteriors);
        /// If set, LlrKernels::decide on whole columns where they lie, which saves unloading them.
        bool (*decide)(const WithinFrame&, int columns, uint8_t* bits) = nullptr;
    };
    /// What all frames of a graph share.
    struct Program {
        explicit Program(const Graph& given);

        const Graph& graph;
        const Layout& layout;
        std::vector<Step> steps;
        std::vector<std::vector<Edge>> edges;
        int message_count = 0, largest_degree = 0, largest_layer = 0;
        /// Stands in for the own parity bits of a layer that has none.
        AlignedVector<int8_t> certain;
        /// For the wide layout: at the start of a frame.
        Places first_places;
    };
    explicit WithinFrame(const Program& shared);

    /// `values` must be padded, and must outlast the decoding.
    void start(const int8_t* values)
    {
        channel = values;
        program.layout.load(*this);
    }
    void update(int layer, CheckRule rule, bool is_first)
    {
        steps[layer].kernels(rule, is_first)(*this, steps[layer]);
    }
    /// Whether the deciding layers hold, with no bit weaker than `margin`.
    bool satisfies(int margin)
    {
        const int count = program.graph.deciding_layers;
        for (int left = count; left > 0; --left, suspect = suspect + 1 < count ? suspect + 1 : 0)
            if (!steps[suspect].holds(*this, steps[suspect], margin))
                return false;
        return true;
    }
    /// Copies the posteriors of some columns to their positions, and overruns them.
    void unload(int first, int end, int8_t* posteriors) const
    {
        program.layout.unload(*this, first, end, posteriors);
    }

    const Program& program;
    const Step* steps;
    int z;
    const int8_t* channel = nullptr;
    AlignedVector<int8_t> buffers, messages;
    /// The deciding layer that failed last, which is the likeliest to fail again.
    int suspect = 0;

    /// For the wide layout. `offsets` are those of a visit that was not worked out beforehand.
    Places places;
    AlignedVector<uint32_t> offsets;

    /// If set, an update notes the means of its columns there.
    MeanField::Means* means = nullptr;
    /// An update leaves the posteriors of its first `own_lanes` own parity bits here.
    int own_lanes = 0;
    AlignedVector<int8_t> own_posteriors;
};

} // namespace gr::nr_ldpc
