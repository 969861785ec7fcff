// Which layer comes next: the fixed orders, the rungs of a ladder, and Algorithms 1 and 2 of
// arXiv 2506.13507 on layers.
#pragma once

#include "schedule/ladder.h"
#include "schedule/order.h"

#include <algorithm>
#include <cstdint>

namespace gr::nr_ldpc
{

/// Where a frame stands in its schedule.
struct Walk {
    /// Its rung of the adaptive schedule. Without one, that schedule is Dyn-PEBP.
    const Rung* rung = nullptr;
    int iteration = 1, step = 0;
    int64_t edges_done = 0, next_question = 0;
    /// Whether a stop test is due after the latest update, and whether that update was the last.
    bool asks = false, has_ended = false;
};

class LayerSchedule
{
public:
    /// Stop tests come at the end of each iteration, and about `tests` times within it.
    LayerSchedule(const Graph& graph, const ScheduleSettings& settings, int tests);

    /// Whether the order is known beforehand, so that no priorities are needed.
    bool is_fixed(const Rung* rung = nullptr) const { return rung || !passes_.empty(); }
    /// Whether priorities must follow each update, where they are needed.
    bool is_dynamic() const { return is_dynamic_; }
    /// Whether a user's function ranks the layers, in place of the penalised priorities.
    bool is_own() const { return is_own_; }
    /// The work of one pass.
    int edges() const { return edges_; }
    /// The edge work between stop tests within an iteration.
    int spacing() const { return spacing_; }
    /// The layers of each iteration of a fixed order. The last one repeats.
    const std::vector<std::vector<int>>& passes() const { return passes_; }
    /// What each update adds to a layer's priority: equation (9).
    double penalty() const { return penalty_; }

    Walk start(const Rung* rung) const
    {
        Walk walk;
        walk.rung = rung;
        walk.next_question = rung ? rung->first_test : spacing_;
        return walk;
    }

    /// The next layer of a fixed order.
    int next_fixed(Walk& walk) const
    {
        if (walk.rung)
            return next_on_rung(walk);
        if (walk.step < 0)
            begin_iteration(walk);
        const auto& pass = passes_[std::min<size_t>(walk.iteration, passes_.size()) - 1];
        return take(walk, pass[walk.step], pass.size());
    }

    /// The next layer otherwise, given the place in tie_order() of the lowest penalised priority.
    int next_ranked(Walk& walk, int lowest) const
    {
        if (walk.step < 0)
            begin_iteration(walk);
        return take(walk, ranked_[lowest], ranked_.size());
    }

    Progress progress(const Walk& walk) const
    {
        return {walk.rung ? static_cast<int>(walk.edges_done + edges_ - 1) / edges_
                          : walk.iteration,
                static_cast<float>(walk.edges_done) / edges_};
    }

private:
    static void begin_iteration(Walk& walk)
    {
        walk.step = 0;
        ++walk.iteration;
    }

    int take(Walk& walk, int layer, size_t pass_length) const
    {
        walk.edges_done += works_[layer];
        const bool ends_pass = static_cast<size_t>(++walk.step) == pass_length;
        if (ends_pass)
            walk.step = -1;
        walk.has_ended = ends_pass && walk.iteration == iterations_;
        walk.asks = ends_pass || walk.edges_done >= walk.next_question;
        if (walk.asks)
            walk.next_question = walk.edges_done + spacing_;
        return layer;
    }

    /// An iteration is the work of one pass.
    int next_on_rung(Walk& walk) const
    {
        const Rung& rung = *walk.rung;
        const int layer = rung.layers[walk.step];
        walk.edges_done += works_[layer];
        if (++walk.step == rung.ending_start)
            walk.step = rung.sequence_length;
        const bool ends_a_part = walk.step == rung.sequence_length;
        if (walk.step >= rung.sequence_length && walk.step < rung.ending_start &&
            walk.edges_done + works_[rung.layers[walk.step]] > rung.plain_limit)
            walk.step = rung.ending_start;
        walk.has_ended = static_cast<size_t>(walk.step) == rung.layers.size();
        walk.asks = walk.has_ended || ends_a_part || walk.edges_done >= walk.next_question;
        if (walk.asks)
            walk.next_question = walk.edges_done + rung_spacing_;
        return layer;
    }

    std::vector<int> ranked_, works_;
    std::vector<std::vector<int>> passes_;
    int edges_, iterations_, spacing_, rung_spacing_;
    bool is_own_;
    double penalty_ = penalty_for_coverage;
    bool is_dynamic_ = false;
};

} // namespace gr::nr_ldpc
