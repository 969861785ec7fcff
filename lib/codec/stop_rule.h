#pragma once

#include "base/interruption.h"
#include "codec/attempt.h"
#include "codec/settings.h"
#include "policy/results.h"

namespace gr::nr_ldpc
{

/// When a frame is finished and whether it is `ok`, for every engine.
///
/// An engine shows its frames as lanes, through a `state` that has:
/// - satisfying(among, margin): those whose checks hold, with no bit weaker than the margin;
/// - believing(layer): those that the witness layer does not contradict;
/// - capture(among): keeps their bits, and gives those that are a message with a good CRC;
/// - contradicts_nothing(lane): whether no channel value disagrees with the lane's codeword.
class StopRule
{
public:
    StopRule(const Graph& graph, const Settings& settings) : graph_(graph), has_crc_(settings.crc)
    {
        // Without a CRC, `exact` tests every layer. The others must guard against two kinds of
        // word.
        if (has_crc_ || settings.arithmetic == Arithmetic::exact)
            return;
        witness_ = graph.witness;
        margin_ = graph.has_light_words ? policy::light_word_margin : 0;
    }

    /// Makes the stop test that is due.
    template <typename State>
    Outcome conclude(State& state, Lanes among, const Plan& plan, const Walk& walk) const
    {
        // This lets Ctrl-C into a frame that runs long, at no cost to the others.
        if (walk.edges_done % 4096 >= 4096 - 128 || plan.schedule->edges() > 512)
            Interruption::poll();
        return conclude(state, among, plan, walk.has_ended,
                        [&] { return plan.schedule->progress(walk); });
    }

    template <typename State, typename ProgressOf>
    Outcome conclude(State& state, Lanes among, const Plan& plan, bool is_last,
                     ProgressOf progress_of) const
    {
        enter(Stage::test);
        if (!plan.early_stop && !is_last)
            return {};
        Lanes proven = state.satisfying(among, margin_);
        if (proven != 0 && witness_)
            proven &= state.believing(graph_.layers[*witness_]);
        if (proven == 0 && !is_last)
            return {};
        enter(Stage::results);
        const Lanes valid = state.capture(is_last ? among : proven);
        proven &= valid;
        // Weak LLRs never reach the margin. If not one of them was wrong, no other word is
        // likelier.
        if (is_last && margin_ > 0)
            for_each_lane(state.satisfying(valid & ~proven, 1), [&](int lane) {
                proven |= Lanes{state.contradicts_nothing(lane)} << lane;
            });
        // At the limit, a CRC vouches for the message even if some parity bits are still wrong.
        return {is_last ? among : proven, has_crc_ ? valid : proven, proven, progress_of()};
    }

private:
    const Graph& graph_;
    bool has_crc_;
    int margin_ = 0;
    std::optional<int> witness_;
};

} // namespace gr::nr_ldpc
