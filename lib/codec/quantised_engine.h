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
    static constexpr float steps = steps_per_llr, limit = channel_limit;
    static constexpr Value known = known_zero;

    QuantisedEngine(const Graph& graph, const Settings& settings);

    /// How many frames fill the lanes, or 1 if this code is not decoded across frames.
    size_t batch_size() const { return least_for_batch_ <= lanes_ ? lanes_ : 1; }

    void run(Attempt<Value>* attempts, size_t count);

private:
    using Queue = std::vector<Attempt<Value>*>;

    void run_in_batches(Queue& queue);

    const Graph& graph_;
    const Settings& settings_;
    size_t lanes_, least_for_batch_;
    FramePool pool_;
    std::optional<FrameBatch> batch_;
    /// By the number of their plan.
    std::vector<Queue> queues_;
    Queue for_pool_;
};

} // namespace gr::nr_ldpc
