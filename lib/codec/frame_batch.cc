#include "codec/frame_batch.h"

#include "codec/likelihood.h"
#include "policy/speed.h"

#include <bitset>
#include <utility>

namespace gr::nr_ldpc
{

FrameBatch::FrameBatch(const Graph& graph, const Settings& settings)
    : stop_rule_(graph, settings), frames_(graph, settings.crc), visited_(graph.layers.size()),
      posteriors_(graph.shared_bits())
{
}

bool FrameBatch::contradicts_nothing(int lane)
{
    frames_.posteriors_of(lane, posteriors_.data());
    return discrepancy(frames_.graph, posteriors_.data(), attempts_[lane]->channel) == 0;
}

Lanes FrameBatch::run(Attempt<int8_t>* const* attempts, int count, int restart_lanes)
{
    const int lanes = frames_.kernels.lanes;
    std::array<const int8_t*, vector_bytes> channels;
    for (int lane = 0; lane < lanes; ++lane)
        channels[lane] = attempts[lane < count ? lane : 0]->channel;
    const Plan& plan = *attempts[0]->plan;
    const Graph& graph = frames_.graph;
    // Known bits may lie among those that are never sent.
    frames_.start(channels.data(), plan.has_pins ? 0 : std::min(graph.sent_begin, graph.k));
    attempts_ = attempts;
    std::fill(visited_.begin(), visited_.end(), false);

    Lanes running = ~Lanes{0} >> (64 - count);
    for (Walk walk = plan.schedule->start(plan.rung); running != 0;) {
        const CheckRule rule = plan.rule_at(walk);
        const int layer = plan.schedule->next_fixed(walk);
        frames_.update(layer, rule, !std::exchange(visited_[layer], true));
        if (!walk.asks)
            continue;
        running &= ~stop_rule_.conclude(*this, running, plan, walk);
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
    std::array<uint8_t*, vector_bytes> targets;
    for (int lane = 0; lane < lanes; ++lane)
        targets[lane] = lane < count && (running >> lane & 1) == 0 ? attempts[lane]->bits : nullptr;
    frames_.unload(targets.data());
    return running;
}

} // namespace gr::nr_ldpc
