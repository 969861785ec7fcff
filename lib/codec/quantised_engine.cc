#include "codec/quantised_engine.h"

namespace gr::nr_ldpc
{
namespace
{

/// How many frames cost as much one by one as a batch does.
size_t frames_worth_a_batch(const Graph& graph, int lanes)
{
    if (graph.is_listed())
        return 3;
    if (!graph.is_short() || !graph.is_plain())
        return SIZE_MAX;
    // Within a frame, finding the bits of a layer costs as much as one more vector of checks.
    return graph.z / ((graph.z + lanes - 1) / lanes + 1) + 1;
}

} // namespace

QuantisedEngine::QuantisedEngine(const Graph& graph, const Settings& settings)
    : graph_(graph), settings_(settings), lanes_(AcrossFrames::lanes_in_use()),
      least_for_batch_(frames_worth_a_batch(graph, static_cast<int>(lanes_))),
      pool_(graph, settings)
{
}

void QuantisedEngine::run_in_batches(Queue& queue)
{
    // Stragglers join the end of the queue. Starting again gives them the same result.
    size_t first = 0;
    while (queue.size() - first >= least_for_batch_) {
        if (!batch_)
            batch_.emplace(graph_, settings_);
        const size_t count = std::min(lanes_, queue.size() - first);
        const bool has_next = queue.size() - first - count >= least_for_batch_;
        const Lanes stragglers =
            batch_->run(&queue[first], static_cast<int>(count),
                        has_next ? 1 : static_cast<int>(lanes_ / least_for_batch_));
        for_each_lane(stragglers, [&](int lane) { queue.push_back(queue[first + lane]); });
        first += count;
    }
    for_pool_.insert(for_pool_.end(), queue.begin() + first, queue.end());
}

void QuantisedEngine::run(Attempt<Value>* attempts, size_t count)
{
    // An exception may have left attempts behind.
    for_pool_.clear();
    for (Queue& queue : queues_)
        queue.clear();
    const bool may_batch =
        count >= least_for_batch_ && !attempts->trace && attempts->keep != Keep::all;
    for (Attempt<Value>* attempt = attempts; attempt != attempts + count; ++attempt) {
        const size_t number = attempt->plan->number;
        if (may_batch && number >= queues_.size())
            queues_.resize(number + 1);
        (may_batch ? queues_[number] : for_pool_).push_back(attempt);
    }
    for (Queue& queue : queues_) {
        if (!queue.empty() && queue.front()->plan->is_fixed())
            run_in_batches(queue);
        else
            for_pool_.insert(for_pool_.end(), queue.begin(), queue.end());
    }
    pool_.run(for_pool_.data(), for_pool_.size());
}

} // namespace gr::nr_ldpc
