// Layered decoding in 8 bits, with one frame in each vector lane.
#pragma once

#include "code/crc.h"
#include "kernels/quantised.h"

namespace gr::nr_ldpc
{

/// The posteriors and messages of a batch of frames that take the same layers. Each bit and each
/// edge is one aligned vector, so no lane is wasted whatever Z is.
struct AcrossFrames {
    struct Step;
    using Update = void (*)(AcrossFrames&, const Step&);
    /// Which lanes fail a check of the layer. It may give up once all of `among` have.
    using Test = Lanes (*)(const AcrossFrames&, const Step&, Lanes among, int margin);

    /// One layer, as the kernels read it.
    struct Step {
        LayerKernels<Update> kernels;
        Test failing;
        int degree, checks;
        /// The index of its first edge in `places`, and in the messages.
        int first_edge;
        /// The position of the first check's own parity bit, and 1 if each check has one.
        int own, own_step;
    };
    struct Kernels {
        int lanes;
        LayerKernels<Update> (*updates)(int degree);
        Test (*test)(int degree);
        void (*load)(AcrossFrames&, const int8_t* const* channels, int first);
        Lanes (*believing)(const AcrossFrames&, const Layer& layer);
        Lanes (*capture)(AcrossFrames&, Lanes among);
        void (*unload)(AcrossFrames&, Lanes among, uint8_t* const* messages);
    };

    /// How many frames a batch has.
    static int lanes_on(Target target);

    AcrossFrames(const Graph& given, const Crc* crc, Target target);

    /// The padded channel values of a frame for each lane. Those before `first` are zeros.
    void start(const int8_t* const* channels, int first) { kernels.load(*this, channels, first); }
    void update(int layer, CheckRule rule, bool is_first)
    {
        steps[layer].kernels(rule, is_first)(*this, steps[layer]);
    }
    /// Those of `among` that satisfy the deciding layers, with no bit weaker than `margin`.
    Lanes satisfying(Lanes among, int margin) const
    {
        for (int layer = 0; layer < graph.deciding_layers && among != 0; ++layer)
            among &= ~steps[layer].failing(*this, steps[layer], among, margin);
        return among;
    }
    /// Those whose decisions the received parity bits of a layer do not contradict throughout.
    Lanes believing(const Layer& layer) const { return kernels.believing(*this, layer); }
    /// Keeps the decisions on the messages of `among`. Returns those in which all are decided, the
    /// known bits are zero and any CRC passes.
    Lanes capture(Lanes among) { return kernels.capture(*this, among); }
    /// Writes the k bits last captured in each of these lanes.
    void unload(Lanes among, uint8_t* const* targets) { kernels.unload(*this, among, targets); }
    /// Copies one frame's posteriors of the shared columns.
    void posteriors_of(int lane, int8_t* target) const;

    const Graph& graph;
    const Kernels& kernels;
    std::vector<Step> steps;
    /// For each edge, where its bit is in `bits`.
    std::vector<uint32_t> places;
    /// The same for each bit of the message.
    std::vector<uint32_t> message_places;
    AlignedVector<int8_t> bits, messages;
    /// Eight decisions in each byte, the first lowest: by vector, and then by frame.
    AlignedVector<int8_t> captured, packed;
    int packed_pitch;
    /// For each byte of a CRC's state, what the low and the high half of a message byte add to it.
    bool has_crc;
    alignas(16) uint8_t crc_tables[3][2][16] = {};
};

} // namespace gr::nr_ldpc
