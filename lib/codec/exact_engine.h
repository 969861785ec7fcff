#pragma once

#include "codec/checksum.h"
#include "codec/stop_rule.h"
#include "kernels/single_checks.h"
#include "schedule/check_schedule.h"
#include "schedule/own_order.h"

namespace gr::nr_ldpc
{

/// The arithmetics in floats: `exact`, MinSum and a user's rule. It takes one frame after another.
class ExactEngine
{
public:
    using Value = float;
    static ValueFormat format(const Settings& settings) { return settings.float_rule.format; }

    ExactEngine(const Graph& graph, const Settings& settings);

    size_t batch_size() const { return 1; }
    static size_t attempts_wanted(const Frames<Value>&, const Plan&) { return 1; }
    /// As in QuantisedEngine, but it never leaves a straggler.
    Lanes run(Frames<Value>& frames, Attempts& attempts, bool may_leave = false);

private:
    void run_layers(const Plan& plan);
    void run_whole_iterations(const Plan& plan);
    void record(int number);
    void keep_posteriors(Keep keep, Value* posteriors);

    friend class StopRule;
    Lanes satisfying(Lanes among, int margin);
    static Lanes believing(const Layer&) { return 1; }
    Lanes capture(Lanes among);
    static bool contradicts_nothing(int) { return false; }

    const Graph& graph_;
    const Settings& settings_;
    StopRule stop_rule_;
    ExactGraph state_;
    std::optional<Checksum> crc_;
    std::optional<ExactPriorities> priorities_;
    std::optional<OwnOrder> own_;
    std::optional<SingleChecks> checks_;
    std::optional<CheckSchedule> by_check_;
    std::optional<ResidualSchedule> by_edge_;
    /// Of the frame in progress.
    uint8_t* bits_ = nullptr;
    std::vector<int32_t>* trace_ = nullptr;
    Outcome outcome_;
    int unpolled_steps_ = 0;
};

} // namespace gr::nr_ldpc
