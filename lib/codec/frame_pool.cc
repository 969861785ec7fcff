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
    bool conclude()
    {
        const Outcome outcome = pool.stop_rule_.conclude(*this, 1, *plan, walk);
        if (outcome.finished == 0)
            return false;
        Frames<int8_t>& frames = *pool.frames_;
        frames.status(slot) = outcome.status(0);
        pool.attempts_->proven |= outcome.proven << lane;
        if (outcome.keeping(frames.keep) != 0)
            keep_posteriors(frames.keep, frames.posteriors[slot]);
        return true;
    }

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
        const int8_t* const received = frame.channel + witness.edges.back().column * graph.z;
        int agreement = 0;
        for (int check = 0; check < checks; ++check)
            agreement += parities[check] < 0 ? -received[check] : received[check];
        return agreement >= witness_limit;
    }

    Lanes capture(Lanes)
    {
        int8_t* const posteriors = pool.posteriors_.data();
        uint8_t* const bits = pool.frames_->bits(slot);
        const bool leads = graph.message.empty();
        const auto& layout = pool.program_.layout;
        // The columns that are all message are decided where they lie, if the layout can.
        const int direct =
            leads && layout.decide && graph.z >= layout.lanes ? graph.k / graph.z : 0;
        bool is_decided = direct == 0 || layout.decide(frame, direct, bits);
        frame.unload(direct,
                     leads ? (std::max(graph.k, graph.known_end()) + graph.z - 1) / graph.z
                           : graph.shared_columns,
                     posteriors);
        int8_t* message = pool.message_.data();
        for (const int position : graph.message)
            *message++ = posteriors[position];
        if (const int done = direct * graph.z; done < graph.k)
            is_decided &= pool.kernels_.decide(leads ? posteriors + done : pool.message_.data(),
                                               graph.k - done, bits + done);
        if (!is_decided || !graph.keeps_known(posteriors))
            return 0;
        return !pool.crc_ || (pool.bit_kernels_.pack(bits, graph.k, pool.packed_.data()) &&
                              pool.crc_->parity(pool.packed_.data(), graph.k) == 0);
    }

    bool contradicts_nothing(int)
    {
        frame.unload(0, graph.shared_columns, pool.posteriors_.data());
        return discrepancy(graph, pool.posteriors_.data(), frame.channel) == 0;
    }

    void keep_posteriors(Keep keep, int8_t* posteriors)
    {
        frame.unload(0, graph.shared_columns, posteriors);
        if (keep != Keep::all)
            return;
        // An own parity bit hears only from its layer, which may be stale or never visited.
        frame.means = nullptr;
        frame.own_lanes = graph.z;
        for (int index = 0; index < graph.layer_count(); ++index) {
            if (!graph.layers[index].owns_last)
                continue;
            frame.update(index, plan->rule, visited[index] == 0);
            std::copy_n(frame.own_posteriors.data(), graph.z,
                        posteriors + graph.layers[index].edges.back().column * graph.z);
        }
    }

    FramePool& pool;
    const Graph& graph;
    WithinFrame frame;
    std::optional<MeanField::Means> means;
    std::optional<OwnOrder> own;
    /// Not bytes, since the compiler would take a store to one for a store to anything.
    std::vector<uint16_t> visited;
    int lane = 0, slot = 0;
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
      program_(graph), kernels_(llr_kernels(graph.k)), bit_kernels_(bit_kernels(graph.k)),
      has_routes_(program_.steps[0].move && graph.is_plain()),
      spare_route_bytes_(speed::route_kibibytes << 10),
      posteriors_(graph.shared_bits() + 2 * vector_bytes),
      message_(graph.message.size() + vector_bytes), packed_(graph.k / 8 + vector_bytes)
{
    if (settings.crc)
        crc_.emplace(*settings.crc);
}

FramePool::~FramePool() = default;

void FramePool::begin(Seat& seat, int lane)
{
    const Plan& plan = *attempts_->plan;
    seat.lane = lane;
    seat.slot = attempts_->slots[lane];
    seat.plan = &plan;
    seat.schedule = plan.schedule;
    seat.trace = frames_->trace(seat.slot);
    seat.walk = plan.schedule->start(plan.rung);
    seat.is_fixed = plan.is_fixed();
    std::fill(seat.visited.begin(), seat.visited.end(), false);
    seat.frame.start(frames_->channels[seat.slot]);
    if (seat.trace)
        seat.trace->clear();
    if (!seat.is_fixed) {
        if (!priorities_)
            priorities_.emplace(graph_, tie_order(graph_));
        if (!seat.means)
            seat.means.emplace(*priorities_);
        priorities_->start(*seat.means, seat.frame.channel, plan.schedule->penalty());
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

/// False if the frame outlasts the route, and must go on without.
bool FramePool::follow(Route& route, Seat& seat)
{
    WithinFrame& frame = seat.frame;
    bool is_hasty = route.expects_punctuality(), is_late = false;
    for (size_t index = 0;;) {
        const Route::Leg* const leg = route.leg(index++, spare_route_bytes_);
        if (leg) {
            enter(Stage::update);
            for (const WithinFrame::Visit& visit : leg->visits)
                visit.runs[is_hasty](frame, visit);
            seat.walk = leg->walk;
            std::copy(leg->columns.begin(), leg->columns.end(), frame.places.columns.begin());
            if (seat.conclude()) {
                route.note_arrival(is_late);
                return true;
            }
        }
        is_late |= !leg || leg->ends_sequence;
        if (is_late && is_hasty) {
            begin(seat, seat.lane);
            is_hasty = false;
            index = 0;
        } else if (!leg) {
            break;
        }
    }
    route.note_arrival(true);
    frame.places = route.places();
    seat.visited = route.visited();
    return false;
}

void FramePool::find_way(Wave& wave)
{
    auto [seats, count] = wave;
    std::array<int, most_seats> layers;
    while (count > 1) {
        enter(Stage::update);
        for (size_t turn = 0; turn < count; ++turn)
            layers[turn] = seats[turn]->choose();
        for (size_t turn = 0; turn < count; ++turn)
            seats[turn]->update(layers[turn]);
        for (size_t turn = count; turn-- > 0;)
            if (seats[turn]->walk.asks && seats[turn]->conclude())
                seats[turn] = seats[--count];
    }
    if (count == 0)
        return;
    Seat& last = *seats[0];
    do {
        enter(Stage::update);
        last.update(last.choose());
    } while (!last.walk.asks || !last.conclude());
}

size_t FramePool::frames_in_turn(const Plan& plan) const
{
    if (has_routes_ && plan.is_fixed())
        return 1;
    if (graph_.is_listed() || graph_.z > speed::most_z_for_two_in_turn)
        return 1;
    return graph_.z > speed::most_z_for_three_in_turn ? 2 : 3;
}

Route* FramePool::route_for(const Plan& plan)
{
    if (!has_routes_ || !plan.is_fixed() || frames_->output.traces || frames_->keep == Keep::all)
        return nullptr;
    const auto found = std::find_if(routes_.begin(), routes_.end(),
                                    [&](const Route& route) { return &route.plan() == &plan; });
    return found != routes_.end() ? &*found : &routes_.emplace_back(program_, plan);
}

void FramePool::run(Frames<int8_t>& frames, Attempts& attempts, Lanes among)
{
    if (among == 0)
        return;
    frames_ = &frames;
    attempts_ = &attempts;
    const size_t in_turn = frames_in_turn(*attempts.plan);
    Route* const route = route_for(*attempts.plan);
    while (among != 0) {
        enter(Stage::load);
        Wave wave{{}, 0};
        for (; among != 0 && wave.count < in_turn; among &= among - 1, ++wave.count) {
            if (seats_.size() == wave.count)
                seats_.push_back(std::make_unique<Seat>(*this));
            begin(*(wave.seats[wave.count] = seats_[wave.count].get()),
                  static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(among)));
        }
        if (!route || !follow(*route, *wave.seats[0]))
            find_way(wave);
    }
}

} // namespace gr::nr_ldpc
