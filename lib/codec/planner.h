#pragma once

#include "codec/attempt.h"
#include "codec/llr_scale.h"
#include "codec/settings.h"
#include "kernels/llr.h"

namespace gr::nr_ldpc
{

/// Gives each frame the sequence and the check rule that suit its reliability.
class Planner
{
public:
    Planner(const Graph& graph, const Settings& settings);
    Planner(const Planner&) = delete;
    Planner& operator=(const Planner&) = delete;

    /// For a chunk of rows of padded channel values. It gives each one's place in plans().
    /// `graded` is what ChannelValues found of them, if anything.
    void choose(const int8_t* const* rows, size_t count, const LlrScale* scales, uint8_t* plans,
                Equivocation* graded = nullptr) const;
    void choose(const float* const* rows, size_t count, const LlrScale* scales, uint8_t* plans,
                Equivocation* graded = nullptr);

    /// The plans by load, easiest first. Then come the ordinary one, and two for faint frames.
    const std::vector<Plan>& plans() const { return plans_; }
    /// For each plan by load, the highest that it or an easier one takes.
    const std::vector<int>& highest_loads() const { return loads_; }
    /// For a frame that none of those takes.
    const Plan& ordinary() const { return plans_[loads_.size()]; }
    int for_unknown_load() const { return for_unknown_load_; }
    /// Whether some frames may be decoded in a fixed order.
    bool has_fixed_plans() const { return plans_.front().is_fixed(); }

private:
    void add_plan(Plan plan, int highest_load);
    void add_ladder(const Plan& ordinary);
    void add_min_sum_plan(const Plan& ordinary);
    void add_plain_min_sum_plan(Plan plan);
    bool suits_min_sum(const Rung& rung) const;
    uint8_t plan_for(int load) const;
    bool is_unforeseen(Equivocation lacking) const;

    const Graph& graph_;
    const Settings& settings_;
    const LlrKernels& kernels_ = llr_kernels();
    LayerSchedule schedule_;
    std::vector<Rung> ladder_;
    std::vector<Plan> plans_;
    std::vector<int> loads_;
    /// Those loads and one above all, and the plan at which to start the search for each load.
    std::vector<int> bounds_;
    static constexpr int loads_per_start = 128;
    std::array<uint8_t, full_load / loads_per_start + 1> starts_{};
    uint8_t for_unknown_load_;
    int sent_bits_, shared_bits_;
    /// In 65536ths.
    int64_t load_per_equivocation_ = 0;
    std::vector<int8_t> quantised_;
};

} // namespace gr::nr_ldpc
