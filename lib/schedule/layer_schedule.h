// Which layer comes next: the fixed orders, the rungs of a ladder, and Algorithms 1 and 2 of
// arXiv 2506.13507 on layers.
#pragma once

#include "code/base_graph.h"
#include "schedule/ladder.h"
#include "schedule/progress.h"

#include <gnuradio/nr_ldpc/code.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

#include <algorithm>
#include <array>

namespace gr::nr_ldpc
{

/// Where a frame stands in its schedule.
struct Walk {
    /// Its rung of the adaptive schedule. Without one, that schedule is Dyn-PEBP.
    const Rung* rung = nullptr;
    int iteration = 1, step = 0, edges_done = 0, next_question = 0;
    /// Whether a stop test is due after the latest update, and whether that update was the last.
    bool asks = false, has_ended = false;
};

/// How often each layer has been updated, in the order of ranked_rows().
using UpdateCounts = std::array<int32_t, 64>;

class LayerSchedule
{
public:
    /// Stop tests come at the end of each iteration, and about `tests` times within it.
    LayerSchedule(const Code& code, const LiftedGraph& graph, LayerSet layers,
                  const DecoderOptions& options, int tests);

    /// Whether the order is known beforehand, so that no priorities are needed.
    bool is_fixed(const Rung* rung = nullptr) const { return rung || !passes_.empty(); }
    /// Whether priorities must follow each update, where they are needed.
    bool is_dynamic() const { return is_dynamic_; }
    /// The layers in use, in the order that breaks ties.
    const std::vector<int>& ranked_rows() const { return ranked_rows_; }
    int edges() const { return edges_; }
    /// What each update adds to a layer's priority.
    double penalty() const { return penalty_; }

    Walk start(const Rung* rung) const
    {
        Walk walk;
        walk.rung = rung;
        walk.next_question = rung ? rung->first_test : spacing_;
        return walk;
    }

    /// The next row of a fixed order.
    int next_fixed(Walk& walk) const
    {
        if (walk.rung)
            return next_on_rung(walk);
        if (walk.step < 0)
            begin_iteration(walk);
        const auto& pass = passes_[std::min<size_t>(walk.iteration, passes_.size()) - 1];
        return take(walk, pass[walk.step], pass.size());
    }

    /// The next row otherwise, given the index in ranked_rows() of the lowest priority + penalty()
    /// * count.
    int next_ranked(Walk& walk, UpdateCounts& counts, int lowest) const
    {
        if (walk.step < 0)
            begin_iteration(walk);
        ++counts[lowest];
        return take(walk, ranked_rows_[lowest], ranked_rows_.size());
    }

    Progress progress(const Walk& walk) const
    {
        return {walk.rung ? (walk.edges_done + edges_ - 1) / edges_ : walk.iteration,
                static_cast<float>(walk.edges_done) / edges_};
    }

private:
    static void begin_iteration(Walk& walk)
    {
        walk.step = 0;
        ++walk.iteration;
    }

    int take(Walk& walk, int row, size_t pass_length) const
    {
        walk.edges_done += degrees_[row];
        const bool ends_pass = static_cast<size_t>(++walk.step) == pass_length;
        if (ends_pass)
            walk.step = -1;
        walk.has_ended = ends_pass && walk.iteration == iterations_;
        walk.asks = ends_pass || walk.edges_done >= walk.next_question;
        if (walk.asks)
            walk.next_question = walk.edges_done + spacing_;
        return row;
    }

    /// An iteration is the work of one pass.
    int next_on_rung(Walk& walk) const
    {
        const Rung& rung = *walk.rung;
        const int row = rung.rows[walk.step];
        walk.edges_done += degrees_[row];
        if (++walk.step == rung.ending_start)
            walk.step = rung.sequence_length;
        const bool ends_a_part = walk.step == rung.sequence_length;
        if (walk.step >= rung.sequence_length && walk.step < rung.ending_start &&
            walk.edges_done + degrees_[rung.rows[walk.step]] > rung.plain_limit)
            walk.step = rung.ending_start;
        walk.has_ended = static_cast<size_t>(walk.step) == rung.rows.size();
        walk.asks = walk.has_ended || ends_a_part || walk.edges_done >= walk.next_question;
        if (walk.asks)
            walk.next_question = walk.edges_done + std::min(spacing_, edges_ / 2);
        return row;
    }

    std::vector<int> ranked_rows_;
    /// A fixed schedule's iterations. The last one repeats.
    std::vector<std::vector<int>> passes_;
    std::array<int, max_rows> degrees_{};
    int edges_, iterations_, spacing_;
    double penalty_ = penalty_for_coverage;
    bool is_dynamic_ = false;
};

} // namespace gr::nr_ldpc
