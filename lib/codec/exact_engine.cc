#include "codec/exact_engine.h"

namespace gr::nr_ldpc
{

ExactEngine::ExactEngine(const Graph& graph, const Settings& settings)
    : graph_(graph), settings_(settings), stop_rule_(graph, settings),
      state_(graph, settings.float_rule)
{
    const ScheduleSettings& schedule = settings.schedule;
    if (settings.crc)
        crc_.emplace(*settings.crc);
    if (schedule.order == Order::rd_rbp)
        by_edge_.emplace(graph, settings.beta);
    else if (settings.by_check)
        by_check_.emplace(graph,
                          schedule.order == Order::dyn_ebp ? penalty_for_coverage : schedule.gamma);
    if (schedule.order == Order::own)
        own_.emplace(graph, schedule.own);
    if (by_edge_ || by_check_)
        checks_.emplace(graph, state_, settings.prior_ratio);
}

Lanes ExactEngine::satisfying(Lanes among, int)
{
    return among != 0 && state_.satisfies(crc_ ? graph_.deciding_layers : graph_.layer_count());
}

Lanes ExactEngine::capture(Lanes)
{
    const float* const first = state_.posteriors.data();
    bool is_decided = true;
    for (int bit = 0; bit < graph_.k; ++bit) {
        const float posterior = first[graph_.message_position(bit)];
        bits_[bit] = posterior < 0; // equation (4)
        is_decided &= posterior != 0;
    }
    return is_decided && graph_.keeps_known(first) && (!crc_ || crc_->holds(bits_, graph_.k));
}

void ExactEngine::keep_posteriors(Keep keep, Value* posteriors)
{
    std::copy_n(state_.posteriors.data(), graph_.shared_bits(), posteriors);
    // An own parity bit hears only from its layer, which may be stale or never visited.
    for (int layer = 0; keep == Keep::all && layer < graph_.layer_count(); ++layer) {
        if (!graph_.layers[layer].owns_last)
            continue;
        state_.update(layer);
        const int first = graph_.layers[layer].edges.back().column * graph_.z;
        std::copy_n(&state_.posteriors[first], graph_.z, posteriors + first);
    }
}

void ExactEngine::record(int number)
{
    if (++unpolled_steps_ == 256) {
        unpolled_steps_ = 0;
        Interruption::poll();
    }
    if (trace_)
        trace_->push_back(number);
}

void ExactEngine::run_layers(const Plan& plan)
{
    const LayerSchedule& schedule = *plan.schedule;
    if (!plan.is_fixed() && !priorities_)
        priorities_.emplace(graph_, tie_order(graph_), settings_.mean_field, settings_.prior_ratio,
                            format(settings_).steps);
    if (!plan.is_fixed())
        priorities_->start(state_);
    if (schedule.is_own())
        own_->start();
    const auto best_rank = [&] {
        return schedule.is_own() ? own_->choose(priorities_->products())
                                 : priorities_->choose(schedule.penalty());
    };
    Walk walk = schedule.start(plan.rung);
    do {
        const int layer =
            plan.is_fixed() ? schedule.next_fixed(walk) : schedule.next_ranked(walk, best_rank());
        state_.update(layer);
        if (!plan.is_fixed() && schedule.is_dynamic())
            priorities_->observe_update(state_, layer);
        record(graph_.layers[layer].number);
    } while (!walk.asks || (outcome_ = stop_rule_.conclude(*this, 1, plan, walk)).finished == 0);
}

void ExactEngine::run_whole_iterations(const Plan& plan)
{
    const int iterations = settings_.schedule.iterations;
    const auto done = [&](Progress progress, bool is_last) {
        outcome_ = stop_rule_.conclude(*this, 1, plan, is_last, [&] { return progress; });
        return outcome_.finished != 0;
    };
    if (by_edge_)
        return by_edge_->run(
            *checks_, iterations, [&](int edge) { record(edge); }, done);
    if (by_check_)
        return by_check_->run(
            *checks_, iterations, [&](int check) { record(graph_.check_number(check)); }, done);
    Progress progress;
    do {
        progress.work = ++progress.iterations;
        state_.flood();
        for (const Layer& layer : graph_.layers)
            record(layer.number);
    } while (!done(progress, progress.iterations == iterations));
}

Lanes ExactEngine::run(Frames<Value>& frames, Attempts& attempts, bool)
{
    const bool has_no_layers = checks_ || settings_.schedule.order == Order::flooding;
    attempts.proven = 0;
    for (size_t lane = 0; lane < attempts.count; ++lane) {
        const int slot = attempts.slots[lane];
        state_.start(frames.channels[slot]);
        bits_ = frames.bits(slot);
        if ((trace_ = frames.trace(slot)))
            trace_->clear();
        if (has_no_layers && !attempts.plan->is_confirmation)
            run_whole_iterations(*attempts.plan);
        else
            run_layers(*attempts.plan);
        frames.status(slot) = outcome_.status(0);
        attempts.proven |= outcome_.proven << lane;
        if (outcome_.keeping(frames.keep) != 0)
            keep_posteriors(frames.keep, frames.posteriors[slot]);
    }
    return 0;
}

} // namespace gr::nr_ldpc
