#include "codec/quantised_engine.h"

#include "policy/speed.h"
#include "schedule/layer_orders.h"

namespace gr::nr_ldpc
{
namespace
{

/// How many frames cost as much one by one as a batch does.
size_t frames_worth_a_batch(const Graph& graph, int lanes)
{
    if (graph.is_listed())
        return speed::listed_frames_worth_a_batch;
    const bool is_short = graph.z <= speed::most_z_for_batches;
    const bool is_small =
        graph.z <= speed::most_z_for_small_batches &&
        graph.z * edge_count(graph, natural_order(graph)) <= speed::most_ones_for_small_batches;
    if (!(is_short || is_small) || !graph.is_plain())
        return SIZE_MAX;
    // A batch takes Z vectors for a layer. A lone frame takes these, and about one more to find
    // the layer's bits.
    const int vectors_alone = (graph.z + lanes - 1) / lanes + 1;
    const int even = graph.z / vectors_alone;
    // A batch of a longer code spills out of the cache, which costs a quarter more.
    return (is_short ? even : even * 5 / 4) + 1;
}

} // namespace

QuantisedEngine::QuantisedEngine(const Graph& graph, const Settings& settings)
    : graph_(graph), settings_(settings), lanes_(AcrossFrames::lanes_in_use()),
      least_for_batch_(frames_worth_a_batch(graph, static_cast<int>(lanes_))),
      pool_(graph, settings)
{
}

bool QuantisedEngine::may_batch(const Attempt<Value>& attempt) const
{
    return least_for_batch_ <= lanes_ && !attempt.trace && attempt.keep != Keep::all &&
           attempt.plan->is_fixed();
}

/// Stragglers start again later, which gives them the same result.
void QuantisedEngine::run_batch(Queue& queue, Queue& stragglers, bool is_last, Queue& finished)
{
    if (!batch_)
        batch_.emplace(graph_, settings_);
    const auto count = static_cast<int>(std::min(lanes_, queue.size()));
    const auto first = queue.end() - count;
    const Lanes left =
        batch_->run(&*first, count, is_last ? static_cast<int>(lanes_ / least_for_batch_) : 1);
    for (int lane = 0; lane < count; ++lane)
        ((left >> lane & 1) != 0 ? stragglers : finished).push_back(first[lane]);
    queue.erase(first, queue.end());
}

void QuantisedEngine::run_alone(Queue& queue, Queue& finished)
{
    pool_.run(queue.data(), queue.size());
    finished.insert(finished.end(), queue.begin(), queue.end());
    queue.clear();
}

void QuantisedEngine::submit(Attempt<Value>* const* attempts, size_t count, Queue& finished)
{
    for (size_t index = 0; index < count; ++index) {
        Attempt<Value>* const attempt = attempts[index];
        if (!may_batch(*attempt)) {
            alone_.push_back(attempt);
            continue;
        }
        const size_t number = attempt->plan->number;
        if (number >= by_plan_.size())
            by_plan_.resize(number + 1);
        auto& [fresh, late] = by_plan_[number];
        fresh.push_back(attempt);
        if (fresh.size() < lanes_)
            continue;
        run_batch(fresh, late, false, finished);
        if (late.size() >= lanes_)
            run_batch(late, alone_, true, finished);
    }
    run_alone(alone_, finished);
}

void QuantisedEngine::drain(Waiting& waiting, Queue& finished)
{
    auto& [fresh, late] = waiting;
    fresh.insert(fresh.end(), late.begin(), late.end());
    late.clear();
    while (fresh.size() >= least_for_batch_ && may_batch(*fresh[0]))
        run_batch(fresh, late, true, finished);
    run_alone(fresh, finished);
    run_alone(late, finished);
}

void QuantisedEngine::flush(Queue& finished)
{
    for (Waiting& waiting : by_plan_)
        if (!waiting.fresh.empty() || !waiting.late.empty())
            drain(waiting, finished);
}

void QuantisedEngine::forget()
{
    alone_.clear();
    for (auto& [fresh, late] : by_plan_) {
        fresh.clear();
        late.clear();
    }
}

void QuantisedEngine::run(Attempt<Value>* attempts, size_t count)
{
    for (Queue* queue : {&at_once_.fresh, &at_once_.late, &ignored_})
        queue->clear();
    for (size_t index = 0; index < count; ++index)
        at_once_.fresh.push_back(attempts + index);
    drain(at_once_, ignored_);
}

} // namespace gr::nr_ldpc
