#pragma once

#include "codec/planner.h"
#include "codec/rate_recovery.h"
#include "codec/stop_rule.h"
#include "internal/interruption.h"
#include "schedule/layer_schedule.h"

namespace gr::nr_ldpc
{

/// What the parts of one thread's 8-bit decoder share.
struct QuantisedSetup {
    QuantisedSetup(const Code& given_code, const LiftedGraph& given_graph,
                   const DecoderOptions& given_options)
        : code(given_code), options(given_options), full_graph(given_graph),
          graph(full_graph.shortened(code.k())),
          recovery(code, options, {steps_per_llr, channel_limit, known_zero}),
          stop_rule(code, graph, options), planner(code, full_graph, options)
    {
    }

    /// The channel values of a frame, up to its last layer in use.
    size_t channel_length() const { return static_cast<size_t>(columns_in_use) * graph.z; }

    const Code& code;
    const DecoderOptions& options;
    /// Schedules and work count the edges of the full graph. Only the shortened one is decoded.
    const LiftedGraph& full_graph;
    const LiftedGraph graph;
    RateRecovery<int8_t> recovery;
    StopRule stop_rule;
    Planner planner;
    std::optional<LayerSchedule> schedule;
    LayerSet layers = 0;
    int columns_in_use = 0;
};

/// The rule for the update that a walk takes next.
inline CheckRule next_rule(const Plan& plan, const Walk& walk)
{
    const bool is_cheap = walk.edges_done >= plan.min_sum_from && walk.edges_done < plan.min_sum_to;
    return is_cheap ? CheckRule::offset : CheckRule::corrected;
}

/// Lets Ctrl-C into a frame that runs long, at no cost to the others.
inline void poll_if_long(const Walk& walk)
{
    if (walk.edges_done % 4096 >= 4096 - 128)
        Interruption::poll();
}

} // namespace gr::nr_ldpc
