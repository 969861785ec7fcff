#pragma once

#include "codec/quantised_setup.h"
#include "kernels/interleave.h"

namespace gr::nr_ldpc
{

/// How many frames of this Z fill the vector lanes of the CPU well.
int frames_for_a_batch(int z);

/// Frames that take the same layers, interleaved and decoded as one code with a larger Z. Each
/// frame's result is captured when it stops, so it is the one that the frame would have alone.
class FrameBatch
{
public:
    FrameBatch(QuantisedSetup& setup, int frames);

    int size() const { return graph_.frames; }

    /// Decodes `count` frames from their padded channel values. `ok` in status() then says whether
    /// the checks held, and the StopRule has yet to deliver each message.
    void decode(const int8_t* const* channels, int count, const Plan& plan,
                const LayerSchedule& schedule, bool early_stop);

    const FrameStatus& status(int frame) const { return status_[frame]; }
    /// Whether a stop test ended the frame.
    bool stopped(int frame) const { return (stopped_ >> frame & 1) != 0; }
    const int8_t* posteriors(int frame) const { return &posteriors_[frame * stride_]; }

private:
    void load(const int8_t* const* channels, int count);
    void capture(FrameSet finished, FrameSet good, Progress progress);

    QuantisedSetup& setup_;
    const InterleaveKernels& interleaver_ = interleave_kernels();
    QuantisedGraph graph_;
    size_t stride_;
    AlignedVector<int8_t> posteriors_;
    std::array<FrameStatus, max_batch> status_{};
    FrameSet stopped_ = 0;
};

} // namespace gr::nr_ldpc
