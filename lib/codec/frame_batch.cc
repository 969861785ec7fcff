#include "codec/frame_batch.h"

#include "codec/likelihood.h"
#include "policy/speed.h"

#include <bitset>
#include <utility>

namespace gr::nr_ldpc
{

FrameBatch::FrameBatch(const Graph& graph, const Settings& settings, Target target)
    : stop_rule_(graph, settings), lanes_(graph, settings.crc, target),
      visited_(graph.layers.size()), posteriors_(graph.shared_bits())
{
}

bool FrameBatch::contradicts_nothing(int lane)
{
    lanes_.posteriors_of(lane, posteriors_.data());
    return discrepancy(lanes_.graph, posteriors_.data(), channels_[lane]) == 0;
}

Lanes FrameBatch::run(Frames<int8_t>& frames, Attempts& attempts, int restart_lanes)
{
    enter(Stage::load);
    const int lanes = lanes_.kernels.lanes, count = static_cast<int>(attempts.count);
    const Plan& plan = *attempts.plan;
    const Graph& graph = lanes_.graph;
    std::array<uint8_t*, most_frames> targets;
    std::array<FrameStatus*, most_frames> status;
    for (int lane = 0; lane < count; ++lane) {
        const int slot = attempts.slots[lane];
        channels_[lane] = frames.channels[slot];
        targets[lane] = frames.bits(slot);
        status[lane] = &frames.status(slot);
    }
    std::fill(channels_.begin() + count, channels_.begin() + lanes, channels_[0]);
    // Known bits may lie among those that are never sent.
    lanes_.start(channels_.data(), plan.has_forced_bits ? 0 : std::min(graph.sent_begin, graph.k));
    std::fill(visited_.begin(), visited_.end(), false);

    Lanes running = attempts.all();
    attempts.proven = 0;
    for (Walk walk = plan.schedule->start(plan.rung); running != 0;) {
        enter(Stage::update);
        const CheckRule rule = plan.rule_at(walk);
        const int layer = plan.schedule->next_fixed(walk);
        lanes_.update(layer, rule, !std::exchange(visited_[layer], true));
        if (!walk.asks)
            continue;
        const Outcome outcome = stop_rule_.conclude(*this, running, plan, walk);
        running &= ~outcome.finished;
        attempts.proven |= outcome.proven;
        for_each_lane(outcome.finished, [&](int lane) { *status[lane] = outcome.status(lane); });
        for_each_lane(outcome.keeping(frames.keep), [&](int lane) {
            lanes_.posteriors_of(lane, frames.posteriors[attempts.slots[lane]]);
        });
        const int64_t still_needed =
            (plan.schedule->edges() * int64_t{speed::straggler_pass_percent} +
             walk.edges_done * speed::straggler_work_percent) /
            100;
        const auto stragglers = static_cast<int>(std::bitset<64>(running).count());
        const int64_t to_go_on = still_needed * lanes;
        const int64_t to_start_again =
            (walk.edges_done + still_needed) * stragglers * restart_lanes;
        if (2 * stragglers < count && to_start_again < to_go_on)
            break;
    }
    enter(Stage::results);
    lanes_.unload(attempts.all() & ~running, targets.data());
    return running;
}

} // namespace gr::nr_ldpc
