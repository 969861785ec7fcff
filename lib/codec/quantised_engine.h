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

    /// An attempt may wait for others of its plan, to fill a batch. Each that has run is added to
    /// `finished`.
    void submit(Attempt<Value>* const* attempts, size_t count, Attempts<Value>& finished);
    /// Runs all that wait, or drops them.
    void flush(Attempts<Value>& finished);
    void forget();

    /// Runs attempts of one plan at once, past those that wait.
    void run(Attempt<Value>* attempts, size_t count);

private:
    using Queue = Attempts<Value>;
    /// Stragglers wait apart, or they would straggle in one batch after another.
    struct Waiting {
        Queue fresh, late;
    };

    bool may_batch(const Attempt<Value>& attempt) const;
    void run_batch(Queue& queue, Queue& stragglers, bool is_last, Queue& finished);
    void run_alone(Queue& queue, Queue& finished);
    void drain(Waiting& waiting, Queue& finished);

    const Graph& graph_;
    const Settings& settings_;
    size_t lanes_, least_for_batch_;
    FramePool pool_;
    std::optional<FrameBatch> batch_;
    /// By the number of their plan.
    std::vector<Waiting> by_plan_;
    Waiting at_once_;
    Queue alone_, ignored_;
};

} // namespace gr::nr_ldpc
