#include "codec/exact_decoder.h"

#include "internal/interruption.h"
#include "kernels/quantised.h"

namespace gr::nr_ldpc
{

ExactDecoder::ExactDecoder(const Code& code, const LiftedGraph& graph,
                           const DecoderOptions& options)
    : code_(code), graph_(graph), options_(options),
      recovery_(code, options, {1, exact_channel_limit, exact_known_zero}),
      message_check_(options.crc, code.k()), planner_(code, graph, options), state_(graph)
{
}

void ExactDecoder::cover(Coverage coverage)
{
    planner_.cover(coverage);
    const LayerSet layers = coverage.layers;
    if (layers == layers_)
        return;
    const auto is = [&](const char* name) { return options_.schedule == Schedule(name); };
    if (is("flooding")) {
        schedule_ = Flooding{rows_of(layers)};
    } else if (is("rd-rbp") || options_.granularity == "check") {
        checks_ = std::make_unique<SingleChecks>(graph_, layers, state_, options_.prior_ratio);
        if (is("rd-rbp"))
            schedule_ = ResidualSchedule(graph_, layers, options_.beta);
        else
            schedule_ = CheckSchedule(graph_, layers,
                                      is("dyn-ebp") ? penalty_for_coverage : options_.gamma);
    } else {
        LayerSchedule schedule(code_, graph_, layers, options_, 1);
        if (!schedule.is_fixed())
            priorities_ = std::make_unique<ExactPriorities>(graph_, schedule.ranked_rows(),
                                                            options_.priorities == "mean-field",
                                                            options_.prior_ratio);
        schedule_ = std::move(schedule);
    }
    layers_ = layers;
}

template <typename Record, typename Done>
Progress ExactDecoder::run(const Rung* rung, Record record, Done done)
{
    if (auto* by_check = std::get_if<CheckSchedule>(&schedule_))
        return by_check->run(*checks_, options_.iterations, record, done);
    if (auto* by_edge = std::get_if<ResidualSchedule>(&schedule_))
        return by_edge->run(*checks_, options_.iterations, record, done);
    if (const auto* flooding = std::get_if<Flooding>(&schedule_)) {
        Progress progress;
        do {
            progress.work = ++progress.iterations;
            state_.flood(flooding->rows);
            std::for_each(flooding->rows.begin(), flooding->rows.end(), record);
        } while (!done() && progress.iterations < options_.iterations);
        return progress;
    }
    const auto& schedule = std::get<LayerSchedule>(schedule_);
    const bool is_fixed = schedule.is_fixed(rung);
    if (!is_fixed)
        priorities_->observe_channel(state_);
    UpdateCounts counts{};
    Walk walk = schedule.start(rung);
    do {
        const int row =
            is_fixed ? schedule.next_fixed(walk)
                     : schedule.next_ranked(walk, counts,
                                            priorities_->lowest(counts.data(), schedule.penalty()));
        state_.update(row);
        if (!is_fixed && schedule.is_dynamic())
            priorities_->observe_update(state_, row);
        record(row);
    } while (!(walk.asks && done()) && !walk.has_ended);
    return schedule.progress(walk);
}

const Rung* ExactDecoder::rung_for(int clarity)
{
    if (!planner_.measures())
        return nullptr;
    quantised_.resize(state_.channel.size() + vector_bytes);
    llr_kernels().scale(state_.channel.data(), state_.channel.size(), steps_per_llr, channel_limit,
                        quantised_.data());
    return planner_.plans()[planner_.choose(quantised_.data(), clarity)].rung;
}

bool ExactDecoder::deliver(const DecoderOutput& output)
{
    const float* const first = state_.posteriors.data();
    const float* const filler = first + code_.k();
    const auto is_one = [](float posterior) { return posterior < 0; };
    std::transform(first, filler, output.bits, is_one);
    if (output.soft)
        recovery_.to_llrs(first, output.soft);
    return std::count(first, filler, 0.0F) == 0 &&
           std::none_of(filler, filler + code_.filler_bits(), is_one) &&
           message_check_.passes(output.bits);
}

const float* ExactDecoder::close_frame()
{
    const int z = graph_.z;
    learnt_.resize(state_.channel.size());
    const auto note = [&](int first, int count) {
        for (int bit = first; bit < first + count; ++bit)
            learnt_[bit] = state_.posteriors[bit] - state_.channel[bit];
    };
    note(0, graph_.core_columns() * z);
    // An extension parity bit hears only from its own layer, which may be stale or never visited.
    for (int row = core_rows; layers_ >> row != 0; ++row) {
        if (layers_ >> row & 1) {
            state_.update(row);
            note((graph_.information_columns + row) * z, z);
        }
    }
    return learnt_.data();
}

void ExactDecoder::decode_channel(int clarity, const DecoderOutput& output)
{
    state_.start(layers_);
    if (output.traces)
        output.traces->clear();
    const auto record = [&](int index) {
        if (++unpolled_steps_ == 256) {
            unpolled_steps_ = 0;
            Interruption::poll();
        }
        if (output.traces)
            output.traces->push_back(index);
    };
    const LayerSet stop_rows = message_check_.has_crc() ? core_layers : layers_;
    bool ok = false;
    const Progress progress = run(rung_for(clarity), record, [&] {
        return ok = options_.early_stop && state_.satisfied(stop_rows) && deliver(output);
    });
    if (!ok)
        ok = deliver(output) && (message_check_.has_crc() || state_.satisfied(stop_rows));
    *output.status = {ok, progress.iterations, progress.work};
}

} // namespace gr::nr_ldpc
