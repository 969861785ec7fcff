#pragma once

#include "codec/frame_batch.h"
#include "codec/single_frames.h"

namespace gr::nr_ldpc
{

/// Holds frames back until enough of them share a plan to fill a batch.
class BatchQueues
{
public:
    static constexpr size_t lookahead = 4;

    /// Frames that cannot be batched go to `singles`.
    BatchQueues(QuantisedSetup& setup, SingleFrames& singles, int batch_size);

    /// Begins a call, whose output this is.
    void begin(const DecoderOutput& output);
    /// Where the channel values of a coming frame go, up to `lookahead` frames ahead.
    int8_t* channel(size_t ahead) { return staged_[ahead]; }
    /// Takes the frame at channel(ahead). `plan` is an index in the planner's plans. The output is
    /// complete only after finish().
    void add(size_t ahead, int plan, size_t frame);
    void finish();

private:
    struct Queue {
        std::array<int8_t*, max_batch> channels;
        std::array<size_t, max_batch> frames;
        int count;
    };

    int8_t* take_free();
    void decode(Queue& queue, const Plan& plan);

    QuantisedSetup& setup_;
    SingleFrames& singles_;
    FrameBatch batch_;
    DecoderOutput output_;
    std::vector<Queue> queues_;
    AlignedVector<int8_t> channels_;
    /// The last to be freed is used first, since it is still in the cache.
    std::vector<int8_t*> free_;
    std::array<int8_t*, lookahead> staged_{};
};

} // namespace gr::nr_ldpc
