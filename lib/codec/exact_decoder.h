#pragma once

#include "codec/frame_output.h"
#include "codec/message_check.h"
#include "codec/planner.h"
#include "codec/rate_recovery.h"
#include "kernels/single_checks.h"
#include "schedule/check_schedule.h"
#include "schedule/layer_schedule.h"

#include <utility>

namespace gr::nr_ldpc
{

/// The `exact` arithmetic, on one thread.
class ExactDecoder
{
public:
    ExactDecoder(const Code& code, const LiftedGraph& graph, const DecoderOptions& options);

    void cover(Coverage coverage);
    size_t batch_size() const { return 1; }

    template <typename In>
    void decode(const In* llr, size_t frames, const DecoderOutput& output)
    {
        if (std::exchange(channel_is_stale_, false))
            recovery_.prepare(state_.channel.data());
        for (size_t frame = 0; frame < frames; ++frame, llr += code_.n()) {
            const DecoderOutput own = from_frame(output, frame, code_);
            decode_channel(recovery_.recover(llr, state_.channel.data()), own);
            if (own.extrinsic)
                recovery_.to_extrinsic(llr, close_frame(), own.extrinsic);
        }
    }

    void decode_combined(const float* buffer, const DecoderOutput& output)
    {
        channel_is_stale_ = true;
        decode_channel(recovery_.recover_combined(buffer, state_.channel.data()), output);
    }

private:
    struct Flooding {
        std::vector<int> rows;
    };

    void decode_channel(int clarity, const DecoderOutput& output);
    const Rung* rung_for(int clarity);
    template <typename Record, typename Done>
    Progress run(const Rung* rung, Record record, Done done);
    /// What the checks added to each bit. It ends the frame, since it updates layers once more.
    const float* close_frame();
    /// Writes the bits. True if all are decided, the filler is zero and any CRC passes.
    bool deliver(const DecoderOutput& output);

    const Code& code_;
    const LiftedGraph& graph_;
    const DecoderOptions& options_;
    RateRecovery<float> recovery_;
    MessageCheck message_check_;
    Planner planner_;
    std::vector<int8_t> quantised_;
    ExactGraph state_;
    bool channel_is_stale_ = true;
    LayerSet layers_ = 0;
    std::vector<float> learnt_;
    int unpolled_steps_ = 0;
    std::variant<Flooding, LayerSchedule, CheckSchedule, ResidualSchedule> schedule_;
    std::unique_ptr<ExactPriorities> priorities_;
    std::unique_ptr<SingleChecks> checks_;
};

} // namespace gr::nr_ldpc
