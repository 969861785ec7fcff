#pragma once

#include "codec/llr_scale.h"
#include "kernels/llr.h"
#include "schedule/ladder.h"

#include <gnuradio/nr_ldpc/decoder_options.h>

#include <array>

namespace gr::nr_ldpc
{

/// How one frame is decoded.
struct Plan {
    /// Its rung of the adaptive schedule, if it has one.
    const Rung* rung = nullptr;
    /// Updates that begin within this range of the edge work use min-sum, and the others `fast`.
    int min_sum_from = 0, min_sum_to = 0;
};

/// Which bits of the codeword have arrived: those of these layers, up to position `end`.
struct Coverage {
    LayerSet layers = 0;
    int end = 0;
};

/// Gives each frame the plan that suits its reliability, for schedule="adaptive" and
/// arithmetic="auto". With other options there is just one plan.
class Planner
{
public:
    Planner(const Code& code, const LiftedGraph& graph, const DecoderOptions& options);

    void cover(Coverage coverage);

    /// Whether choose() looks at the frame.
    bool measures() const { return is_adaptive_ || is_auto_; }
    /// An index in plans(), for a frame's 8-bit channel values, which must be padded. `clarity` is
    /// that of the frame's LlrScale.
    int choose(const int8_t* channel, int clarity) const;
    const std::vector<Plan>& plans() const { return plans_; }

private:
    void make_plans();

    const Code& code_;
    const LiftedGraph& graph_;
    const DecoderOptions& options_;
    const LlrKernels& kernels_ = llr_kernels();
    bool is_adaptive_, is_auto_;
    Coverage coverage_;
    int whole_layers_ = 0, filler_in_buffer_, length_ = 0, core_length_ = 0;
    int64_t load_per_doubt_ = 0;
    std::vector<Rung> ladder_;
    /// Easiest first. The last is for the frames that no rung suits.
    std::vector<Plan> plans_;
    std::array<int, max_rungs> highest_loads_{};
};

} // namespace gr::nr_ldpc
