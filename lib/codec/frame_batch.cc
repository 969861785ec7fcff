#include "codec/frame_batch.h"

namespace gr::nr_ldpc
{

// A batch takes as long as its slowest frame, so it is no larger than it takes to fill the lanes
// and to spread the cost of setting up a layer.
int frames_for_a_batch(int z)
{
    const int lanes = quantised_kernels(max_span).lanes;
    int frames = 1;
    while (frames < max_batch && z * frames < 96 + 2 * lanes && 2 * z * frames <= max_span)
        frames *= 2;
    return frames;
}

FrameBatch::FrameBatch(QuantisedSetup& setup, int frames)
    : setup_(setup), graph_(setup.graph, frames),
      stride_(round_up(setup.graph.message_columns * setup.graph.z, vector_bytes)),
      posteriors_(frames * stride_ + vector_bytes)
{
}

void FrameBatch::load(const int8_t* const* channels, int count)
{
    std::array<const int8_t*, max_batch> rows{};
    for (int frame = 0; frame < size(); ++frame)
        rows[frame] = channels[frame < count ? frame : 0];
    const LiftedGraph& graph = setup_.graph;
    interleaver_.merge_frames(rows.data(), size(), 0, graph.message_columns * graph.z,
                              graph_.channel.data());
    interleaver_.merge_frames(rows.data(), size(), graph.information_columns * graph.z,
                              setup_.channel_length(), graph_.channel.data());
    graph_.start();
}

void FrameBatch::capture(FrameSet finished, FrameSet good, Progress progress)
{
    // The first capture has nothing to preserve, which is quicker.
    graph_.capture(stopped_ == 0 ? every_frame : finished);
    for (int frame = 0; finished >> frame != 0; ++frame)
        if (finished >> frame & 1)
            status_[frame] = {(good >> frame & 1) != 0, progress.iterations, progress.work};
}

void FrameBatch::decode(const int8_t* const* channels, int count, const Plan& plan,
                        const LayerSchedule& schedule, bool early_stop)
{
    load(channels, count);
    const FrameSet all = (FrameSet{1} << count) - 1;
    stopped_ = 0;
    Walk walk = schedule.start(plan.rung);
    while (stopped_ != all && !walk.has_ended) {
        const CheckRule rule = next_rule(plan, walk);
        graph_.update(schedule.next_fixed(walk), rule);
        if (!walk.asks)
            continue;
        poll_if_long(walk);
        const FrameSet good = early_stop ? setup_.stop_rule.satisfied(graph_, all & ~stopped_) : 0;
        if (good != 0)
            capture(good, good, schedule.progress(walk));
        stopped_ |= good;
    }
    if (const FrameSet rest = all & ~stopped_; rest != 0)
        capture(rest, setup_.stop_rule.satisfied_at_limit(graph_, rest), schedule.progress(walk));
    interleaver_.split_frames(graph_.captured.data(), size(),
                              setup_.graph.message_columns * setup_.graph.z, posteriors_.data(),
                              stride_);
}

} // namespace gr::nr_ldpc
