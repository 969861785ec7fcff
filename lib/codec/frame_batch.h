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
    FrameBatch(const Graph& graph, const Settings& settings);

    /// Runs up to one attempt for each lane, until it is cheaper for the rest to start again
    /// elsewhere. Returns those. Starting one again costs as much as `restart_lanes` lanes here.
    Lanes run(Attempt<int8_t>* const* attempts, int count, int restart_lanes);

private:
    friend class StopRule;
    Attempt<int8_t>& attempt(int lane) const { return *attempts_[lane]; }
    Lanes satisfying(Lanes among, int margin) const { return frames_.satisfying(among, margin); }
    Lanes believing(const Layer& layer) const { return frames_.believing(layer); }
    Lanes capture(Lanes among) { return frames_.capture(among); }
    bool contradicts_nothing(int lane);
    void finish(int lane) const { frames_.posteriors_of(lane, attempts_[lane]->posteriors); }

    StopRule stop_rule_;
    AcrossFrames frames_;
    Attempt<int8_t>* const* attempts_ = nullptr;
    std::vector<uint8_t> visited_;
    std::vector<int8_t> posteriors_;
};

} // namespace gr::nr_ldpc
