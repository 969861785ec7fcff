#include "codec/single_frames.h"

#include <utility>

namespace gr::nr_ldpc
{
namespace
{

constexpr int short_code_seats = 3;

} // namespace

SingleFrames::SingleFrames(QuantisedSetup& setup) : setup_(setup) {}

void SingleFrames::use_layers()
{
    // A long frame with few layers nearly fits in the first cache, as long as it is alone there.
    const bool has_few_layers = setup_.schedule->ranked_rows().size() <= 16;
    most_seats_ = setup_.graph.z <= 128 ? short_code_seats : has_few_layers ? 1 : 2;
    for (const auto& seat : seats_)
        seat->costs = {};
    if (!setup_.schedule->is_fixed())
        priorities_.emplace(setup_.graph, setup_.schedule->ranked_rows(),
                            setup_.schedule->penalty());
}

void SingleFrames::prepare_channels()
{
    for (const auto& seat : seats_)
        setup_.recovery.prepare(seat->graph.channel.data());
}

int8_t* SingleFrames::channel()
{
    if (busy_ == seats_.size()) {
        seats_.push_back(std::make_unique<Seat>(setup_.graph));
        setup_.recovery.prepare(seats_.back()->graph.channel.data());
    }
    return seats_[busy_]->graph.channel.data();
}

void SingleFrames::update(Seat& seat, CheckRule rule)
{
    seat.graph.update(seat.row, rule);
    if (seat.output.traces)
        seat.output.traces->push_back(seat.row);
}

bool SingleFrames::concludes(Seat& seat)
{
    poll_if_long(seat.walk);
    StopRule& rule = setup_.stop_rule;
    const auto delivered = [&] {
        seat.graph.capture(every_frame);
        return rule.deliver(seat.graph.captured.data(), seat.output);
    };
    bool ok = setup_.options.early_stop && rule.satisfied(seat.graph, 1) && delivered();
    if (!ok && !seat.walk.has_ended)
        return false;
    ok = ok || (delivered() && rule.satisfied_at_limit(seat.graph, 1));
    const Progress progress = setup_.schedule->progress(seat.walk);
    *seat.output.status = {ok, progress.iterations, progress.work};
    if (!ok)
        retry(seat.graph.channel.data(), seat.graph.captured.data(), seat.output);
    return true;
}

void SingleFrames::retry(const int8_t* values, const int8_t* posteriors,
                         const DecoderOutput& output)
{
    if (setup_.options.retries == 0)
        return;
    if (!retrier_)
        retrier_.emplace(setup_);
    retrier_->retry(values, posteriors, output);
}

void SingleFrames::add(const Plan& plan, const DecoderOutput& output)
{
    const LayerSchedule& schedule = *setup_.schedule;
    Seat& seat = *seats_[busy_];
    seat.plan = plan;
    seat.output = output;
    seat.walk = schedule.start(plan.rung);
    seat.graph.start();
    if (output.traces)
        output.traces->clear();
    if (schedule.is_fixed(plan.rung)) {
        seat.graph.parity_lanes = 0;
        do {
            const CheckRule rule = next_rule(plan, seat.walk);
            seat.row = schedule.next_fixed(seat.walk);
            update(seat, rule);
        } while (!seat.walk.asks || !concludes(seat));
        return;
    }
    seat.graph.parity_lanes = schedule.is_dynamic() ? sampled_lanes : 0;
    seat.counts = {};
    priorities_->observe_channel(seat.costs, seat.graph);
    // Frames that begin together make much the same choices, which the processor can predict.
    if (++busy_ == most_seats_)
        finish();
}

void SingleFrames::add_copy(const int8_t* values, const Plan& plan, const DecoderOutput& output)
{
    std::copy_n(values, setup_.channel_length(), channel());
    add(plan, output);
}

void SingleFrames::step_together()
{
    const LayerSchedule& schedule = *setup_.schedule;
    const size_t count = busy_;
    std::array<CheckRule, short_code_seats> rules{};
    for (size_t index = 0; index < count; ++index) {
        Seat& seat = *seats_[index];
        rules[index] = next_rule(seat.plan, seat.walk);
        seat.row = schedule.next_ranked(seat.walk, seat.counts,
                                        priorities_->lowest(seat.costs, seat.counts.data()));
    }
    for (size_t index = 0; index < count; ++index)
        update(*seats_[index], rules[index]);
    for (size_t index = 0; schedule.is_dynamic() && index < count; ++index)
        priorities_->observe_update(seats_[index]->costs, seats_[index]->graph, seats_[index]->row);
    for (size_t index = count; index-- > 0;)
        if (seats_[index]->walk.asks && concludes(*seats_[index]))
            std::swap(seats_[index], seats_[--busy_]);
}

void SingleFrames::finish()
{
    while (busy_ > 0)
        step_together();
}

const int16_t* SingleFrames::learnt()
{
    QuantisedGraph& state = seats_.front()->graph;
    const LiftedGraph& graph = setup_.graph;
    const int z = graph.z;
    learnt_.resize(state.channel.size());
    const auto note = [&](int column, auto posterior) {
        for (int bit = 0; bit < z; ++bit)
            learnt_[column * z + bit] = posterior(bit) - state.channel[column * z + bit];
    };
    for (int column = 0; column < graph.core_columns(); ++column)
        note(column, [&](int bit) { return state.posterior(column, bit); });
    // An extension parity bit hears only from its own layer, which may be stale or never visited.
    state.parity_lanes = z;
    const CheckRule rule =
        setup_.options.arithmetic == "min-sum" ? CheckRule::offset : CheckRule::corrected;
    for (int row = core_rows; setup_.layers >> row != 0; ++row) {
        if (setup_.layers >> row & 1) {
            state.update(row, rule);
            note(graph.information_columns + row,
                 [&](int bit) { return state.parity_sample[bit]; });
        }
    }
    return learnt_.data();
}

} // namespace gr::nr_ldpc
