#pragma once

#include "codec/checksum.h"
#include "codec/stop_rule.h"
#include "kernels/single_checks.h"
#include "schedule/check_schedule.h"
#include "schedule/own_order.h"

namespace gr::nr_ldpc
{

/// The `exact` arithmetic, one frame after another.
class ExactEngine
{
public:
    using Value = float;
    static constexpr float steps = 1, limit = exact_channel_limit;
    static constexpr Value known = exact_known_zero;

    ExactEngine(const Graph& graph, const Settings& settings);

    size_t batch_size() const { return 1; }
    void run(Attempt<Value>* attempts, size_t count);
    /// As in QuantisedEngine, but no attempt ever waits.
    void submit(Attempt<Value>* const* attempts, size_t count, Attempts<Value>& finished)
    {
        for (size_t index = 0; index < count; ++index)
            run(finished.emplace_back(attempts[index]), 1);
    }
    static void flush(Attempts<Value>&) {}
    static void forget() {}

private:
    void run_layers(const Plan& plan);
    void run_whole_iterations(const Plan& plan);
    void record(int number);

    friend class StopRule;
    Attempt<Value>& attempt(int) const { return *current_; }
    Lanes satisfying(Lanes among, int margin);
    static Lanes believing(const Layer&) { return 1; }
    Lanes capture(Lanes among);
    static bool contradicts_nothing(int) { return false; }
    void finish(int);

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
    Attempt<Value>* current_ = nullptr;
    int unpolled_steps_ = 0;
};

} // namespace gr::nr_ldpc
