#pragma once

#include "codec/frame_output.h"
#include "codec/message_check.h"
#include "codec/rate_recovery.h"
#include "kernels/single_checks.h"
#include "schedule/check_schedule.h"
#include "schedule/layer_schedule.h"

namespace gr::nr_ldpc
{

/// The `exact` arithmetic, on one thread.
class ExactDecoder
{
public:
    ExactDecoder(const Code& code, const LiftedGraph& graph, const DecoderOptions& options);

    void use_layers(LayerSet layers);
    size_t batch_size() const { return 1; }

    template <typename In>
    void decode(const In* llr, size_t frames, const DecoderOutput& output)
    {
        for (size_t frame = 0; frame < frames; ++frame) {
            recovery_.recover(llr + frame * code_.n(), channel());
            const DecoderOutput own = from_frame(output, frame, code_);
            decode_channel(own);
            if (own.extrinsic)
                recovery_.to_extrinsic(
                    llr + frame * code_.n(),
                    [learnt = close_frame()](int position) { return learnt[position]; },
                    own.extrinsic);
        }
    }

    RateRecovery<float>& recovery() { return recovery_; }
    float* channel() { return state_.channel.data(); }
    /// Decodes what channel() holds.
    void decode_channel(const DecoderOutput& output);

private:
    struct Flooding {
        std::vector<int> rows;
    };

    template <typename Record, typename Done>
    Progress run(Record record, Done done);
    /// What the checks added to each bit. It ends the frame, since it updates layers once more.
    const float* close_frame();
    /// Writes the bits. True if all are decided, the filler is zero and any CRC passes.
    bool deliver(const DecoderOutput& output);

    const Code& code_;
    const LiftedGraph& graph_;
    const DecoderOptions& options_;
    RateRecovery<float> recovery_;
    MessageCheck message_check_;
    ExactGraph state_;
    LayerSet layers_ = 0;
    std::vector<float> learnt_;
    int unpolled_steps_ = 0;
    std::variant<Flooding, LayerSchedule, CheckSchedule, ResidualSchedule> schedule_;
    std::unique_ptr<ExactPriorities> priorities_;
    std::unique_ptr<SingleChecks> checks_;
};

} // namespace gr::nr_ldpc
