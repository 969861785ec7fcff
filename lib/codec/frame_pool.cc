#include "codec/frame_pool.h"

#include "codec/likelihood.h"
#include "policy/speed.h"
#include "schedule/layer_orders.h"
#include "schedule/own_order.h"

#include <cstring>
#include <utility>

namespace gr::nr_ldpc
{

/// One frame in progress, and what the StopRule asks of it.
struct FramePool::Seat {
    explicit Seat(FramePool& owner)
        : pool(owner), graph(owner.graph_), frame(owner.program_), visited(graph.layers.size())
    {
    }

    int choose()
    {
        rule = plan->rule_at(walk);
        return is_fixed ? schedule->next_fixed(walk) : schedule->next_ranked(walk, best_rank());
    }

    int best_rank()
    {
        if (!schedule->is_own())
            return pool.priorities_->choose(*means);
        pool.priorities_->all_products(*means, pool.products_);
        return means->chosen = own->choose(pool.products_);
    }

    void update(int layer)
    {
        frame.update(layer, rule, std::exchange(visited[layer], 1) == 0);
        if (trace)
            trace->push_back(graph.layers[layer].number);
    }

    /// Whether the frame has stopped.
    bool conclude() { return walk.asks && pool.stop_rule_.conclude(*this, 1, *plan, walk) != 0; }

    Attempt<int8_t>& attempt(int) const { return *current; }
    Lanes satisfying(Lanes among, int margin) { return among != 0 && frame.satisfies(margin); }

    Lanes believing(const Layer& witness) const
    {
        std::array<int8_t, witness_checks> parities{};
        const int checks = std::min(graph.z, witness_checks);
        int8_t* const posteriors = pool.posteriors_.data();
        for (int edge = 0; edge < witness.shared_degree(); ++edge) {
            const auto [column, shift] = witness.edges[edge];
            int8_t* const bits = posteriors + column * graph.z;
            frame.unload(column, column + 1, posteriors);
            std::memmove(bits + graph.z, bits, witness_checks);
            for (int check = 0; check < witness_checks; ++check)
                parities[check] ^= bits[shift + check];
        }
        const int8_t* const received = current->channel + witness.edges.back().column * graph.z;
        int agreement = 0;
        for (int check = 0; check < checks; ++check)
            agreement += parities[check] < 0 ? -received[check] : received[check];
        return agreement >= witness_limit;
    }

    Lanes capture(Lanes)
    {
        int8_t* const posteriors = pool.posteriors_.data();
        const bool leads = graph.message.empty();
        frame.unload(0,
                     leads ? (std::max(graph.k, graph.known_end()) + graph.z - 1) / graph.z
                           : graph.shared_columns,
                     posteriors);
        int8_t* message = pool.message_.data();
        for (const int position : graph.message)
            *message++ = posteriors[position];
        const bool is_decided = pool.kernels_.decide(leads ? posteriors : pool.message_.data(),
                                                     graph.k, current->bits, pool.packed_.data());
        return is_decided && graph.keeps_known(posteriors) &&
               (!pool.crc_ || pool.crc_->parity(pool.packed_.data(), graph.k) == 0);
    }

    bool contradicts_nothing(int)
    {
        frame.unload(0, graph.shared_columns, pool.posteriors_.data());
        return discrepancy(graph, pool.posteriors_.data(), current->channel) == 0;
    }

    void finish(int)
    {
        frame.unload(0, graph.shared_columns, current->posteriors);
        if (current->keep != Keep::all)
            return;
        // An own parity bit hears only from its layer, which may be stale or never visited.
        frame.means = nullptr;
        frame.own_lanes = graph.z;
        for (int index = 0; index < graph.layer_count(); ++index) {
            if (!graph.layers[index].owns_last)
                continue;
            frame.update(index, plan->rule, visited[index] == 0);
            std::copy_n(frame.own_posteriors.data(), graph.z,
                        current->posteriors + graph.layers[index].edges.back().column * graph.z);
        }
    }

    FramePool& pool;
    const Graph& graph;
    WithinFrame frame;
    std::optional<MeanField::Means> means;
    std::optional<OwnOrder> own;
    /// Not bytes, since the compiler would take a store to one for a store to anything.
    std::vector<uint16_t> visited;
    Attempt<int8_t>* current = nullptr;
    const Plan* plan = nullptr;
    const LayerSchedule* schedule = nullptr;
    std::vector<int32_t>* trace = nullptr;
    Walk walk;
    bool is_fixed = true;
    /// Of the update that has been chosen.
    CheckRule rule = CheckRule::fast;
};

FramePool::FramePool(const Graph& graph, const Settings& settings)
    : graph_(graph), own_schedule_(settings.schedule.own), stop_rule_(graph, settings),
      program_(graph), kernels_(llr_kernels(graph.k)),
      posteriors_(graph.shared_bits() + 2 * vector_bytes),
      message_(graph.message.size() + vector_bytes), packed_(graph.k / 8 + vector_bytes)
{
    if (settings.crc)
        crc_.emplace(*settings.crc);
}

FramePool::~FramePool() = default;

void FramePool::begin(Seat& seat, Attempt<int8_t>& attempt)
{
    const Plan& plan = *attempt.plan;
    seat.current = &attempt;
    seat.plan = &plan;
    seat.schedule = plan.schedule;
    seat.trace = attempt.trace;
    seat.walk = plan.schedule->start(plan.rung);
    seat.is_fixed = plan.is_fixed();
    std::fill(seat.visited.begin(), seat.visited.end(), false);
    seat.frame.start(attempt.channel);
    if (attempt.trace)
        attempt.trace->clear();
    if (!seat.is_fixed) {
        if (!priorities_)
            priorities_.emplace(graph_, tie_order(graph_));
        if (!seat.means)
            seat.means.emplace(*priorities_);
        priorities_->start(*seat.means, attempt.channel, plan.schedule->penalty());
    }
    if (plan.schedule->is_own()) {
        if (!seat.own)
            seat.own.emplace(graph_, own_schedule_);
        seat.own->start();
    }
    const bool observes = !seat.is_fixed && plan.schedule->is_dynamic();
    seat.frame.means = observes ? &*seat.means : nullptr;
    seat.frame.own_lanes = observes ? MeanField::most_samples : 0;
}

void FramePool::run_wave(Attempt<int8_t>* const* attempts, size_t count)
{
    std::array<Seat*, most_seats> busy;
    std::array<int, most_seats> layers;
    for (size_t index = 0; index < count; ++index)
        begin(*(busy[index] = seats_[index].get()), *attempts[index]);
    while (count > 1) {
        for (size_t index = 0; index < count; ++index)
            layers[index] = busy[index]->choose();
        for (size_t index = 0; index < count; ++index)
            busy[index]->update(layers[index]);
        for (size_t index = count; index-- > 0;)
            if (busy[index]->conclude())
                busy[index] = busy[--count];
    }
    if (count == 0)
        return;
    Seat& last = *busy[0];
    do
        last.update(last.choose());
    while (!last.conclude());
}

size_t FramePool::frames_in_turn(const Graph& graph)
{
    if (graph.is_listed() || graph.z > speed::most_z_for_two_in_turn)
        return 1;
    return graph.z > speed::most_z_for_three_in_turn ? 2 : most_seats;
}

void FramePool::run(Attempt<int8_t>* const* attempts, size_t count)
{
    if (count == 0)
        return;
    const size_t wave = std::min(count, frames_in_turn(graph_));
    while (seats_.size() < wave)
        seats_.push_back(std::make_unique<Seat>(*this));
    for (size_t first = 0; first < count; first += wave)
        run_wave(attempts + first, std::min(wave, count - first));
}

} // namespace gr::nr_ldpc
