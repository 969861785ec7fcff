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

    /// For at most `most_frames` rows of padded channel values.
    void choose(const int8_t* const* rows, size_t count, const LlrScale* scales,
                const Plan** plans) const;
    void choose(const float* const* rows, size_t count, const LlrScale* scales, const Plan** plans);

    /// For a frame of which nothing is known.
    const Plan& ordinary() const { return ordinary_; }
    /// Whether some frames may be decoded in a fixed order.
    bool has_fixed_plans() const
    {
        return schedule_.is_fixed() || (!plans_.empty() && plans_[0].rung);
    }

private:
    void add_plans();
    void add_cheap_plan();
    const Plan& plan_for(int load) const;

    const Graph& graph_;
    const Settings& settings_;
    const LlrKernels& kernels_ = llr_kernels();
    LayerSchedule schedule_;
    std::vector<Rung> ladder_;
    /// Easiest first.
    std::vector<Plan> plans_;
    /// The faint ones are for LLRs that claim too little information to carry a message.
    Plan ordinary_, faint_, faint_ordinary_;
    /// For LLRs of unknown scale that fit no Gaussian channel, as with QAM or fading.
    const Plan* unjudged_ = &ordinary_;
    /// The highest load that each plan or an easier one takes.
    std::vector<int> loads_;
    int sent_bits_, shared_bits_;
    int64_t load_per_doubt_ = 0;
    std::vector<int8_t> quantised_;
};

} // namespace gr::nr_ldpc
