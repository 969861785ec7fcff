#pragma once

#include "codec/stop_rule.h"
#include "kernels/across_frames.h"

namespace gr::nr_ldpc
{

/// The engine with one frame in each vector lane, for frames that share a fixed plan. A frame's
/// result is captured when it stops, so it is the one that the frame would have alone.
class FrameBatch
{
public:
    FrameBatch(const Graph& graph, const Settings& settings, Target target);

    /// Runs up to one attempt for each lane, until it is cheaper for the rest to start again
    /// elsewhere. Returns those. Starting one again costs as much as `restart_lanes` lanes here.
    Lanes run(Frames<int8_t>& frames, Attempts& attempts, int restart_lanes);

private:
    friend class StopRule;
    Lanes satisfying(Lanes among, int margin) const { return lanes_.satisfying(among, margin); }
    Lanes believing(const Layer& layer) const { return lanes_.believing(layer); }
    Lanes capture(Lanes among) { return lanes_.capture(among); }
    bool contradicts_nothing(int lane);

    StopRule stop_rule_;
    AcrossFrames lanes_;
    std::array<const int8_t*, most_frames> channels_{};
    std::vector<uint8_t> visited_;
    std::vector<int8_t> posteriors_;
};

} // namespace gr::nr_ldpc
