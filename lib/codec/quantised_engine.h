#pragma once

#include "codec/frame_batch.h"
#include "codec/frame_pool.h"

namespace gr::nr_ldpc
{

/// The 8-bit arithmetics. It gives each attempt to the engine that is quickest for it, which
/// changes no result.
class QuantisedEngine
{
public:
    using Value = int8_t;
    static ValueFormat format(const Settings&)
    {
        return {steps_per_llr, channel_limit, known_zero};
    }

    QuantisedEngine(const Graph& graph, const Settings& settings);

    /// How many frames fill the lanes, or 1 if this code is not decoded across frames.
    size_t batch_size() const { return widest_.least <= widest_.lanes ? widest_.lanes : 1; }

    /// How many attempts with this plan it likes to be given at once.
    size_t attempts_wanted(const Frames<Value>& frames, const Plan& plan) const
    {
        return may_batch(frames, plan) ? widest_.lanes : pool_.frames_in_turn(plan);
    }

    /// Returns the stragglers of a batch, if it `may_leave` any. They get the same result when they
    /// start again.
    Lanes run(Frames<Value>& frames, Attempts& attempts, bool may_leave = false);

private:
    bool may_batch(const Frames<Value>& frames, const Plan& plan) const;

    const Graph& graph_;
    const Settings& settings_;
    /// Batches of one width.
    struct Batches {
        Batches(const Graph& graph, Target given, int cost_percent);

        Target target;
        size_t lanes;
        /// So many frames cost as much one by one.
        size_t least;
        std::optional<FrameBatch> engine{};
    };
    /// The second is for few frames, where the machine has narrower vectors that cost less.
    Batches widest_, narrower_;
    FramePool pool_;
};

} // namespace gr::nr_ldpc
