#include "codec/quantised_engine.h"

#include "policy/speed.h"

namespace gr::nr_ldpc
{
namespace
{

/// How many frames cost as much one by one as a batch does.
size_t frames_worth_a_batch(const Graph& graph, int lanes, int cost_percent)
{
    if (graph.is_listed())
        return speed::listed_frames_worth_a_batch;
    if (graph.z > speed::most_z_for_batches || !graph.is_plain())
        return SIZE_MAX;
    // A batch takes Z vectors for a layer. A lone frame takes these, and some time between layers.
    const int vectors_alone = (graph.z + lanes - 1) / lanes;
    const int between = vectors_alone > 1 ? speed::percent_between_layers : 100;
    return graph.z * cost_percent / (100 * vectors_alone + between) + 1;
}

} // namespace

QuantisedEngine::Batches::Batches(const Graph& graph, Target given, int cost_percent)
    : target(given), lanes(AcrossFrames::lanes_on(target)),
      least(frames_worth_a_batch(graph, AcrossFrames::lanes_on(active_target()), cost_percent))
{
}

QuantisedEngine::QuantisedEngine(const Graph& graph, const Settings& settings)
    : graph_(graph), settings_(settings),
      widest_(graph, active_target(), speed::batch_cost_percent),
      narrower_(graph, active_target_for(32), speed::half_batch_cost_percent),
      pool_(graph, settings)
{
}

bool QuantisedEngine::may_batch(const Frames<Value>& frames, const Plan& plan) const
{
    return batch_size() > 1 && !frames.output.traces && frames.keep != Keep::all && plan.is_fixed();
}

Lanes QuantisedEngine::run(Frames<Value>& frames, Attempts& attempts, bool may_leave)
{
    Lanes left = attempts.all();
    attempts.proven = 0;
    // A matrix without circulants may be huge, so it keeps to the memory of one batch.
    const bool fits_narrower =
        narrower_.lanes < widest_.lanes && attempts.count <= narrower_.lanes && !graph_.is_listed();
    Batches& batches = fits_narrower ? narrower_ : widest_;
    if (attempts.count >= batches.least && may_batch(frames, *attempts.plan)) {
        if (!batches.engine)
            batches.engine.emplace(graph_, settings_, batches.target);
        const size_t restart_lanes = may_leave ? 1 : batches.lanes / batches.least;
        left = batches.engine->run(frames, attempts, static_cast<int>(restart_lanes));
        if (may_leave)
            return left;
    }
    pool_.run(frames, attempts, left);
    return 0;
}

} // namespace gr::nr_ldpc
