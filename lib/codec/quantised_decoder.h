#pragma once

#include "codec/message_check.h"
#include "codec/rate_recovery.h"
#include "codec/sign_witness.h"
#include "kernels/mean_field.h"
#include "schedule/layer_schedule.h"

#include <gnuradio/nr_ldpc/decoder.h>

namespace gr::nr_ldpc
{

/// The `fast` and `min-sum` arithmetics, on one thread.
class QuantisedDecoder
{
public:
    QuantisedDecoder(const Code& code, const LiftedGraph& graph, const DecoderOptions& options);

    void use_layers(LayerSet layers);
    size_t batch_size() const { return batch_size_; }

    template <typename In>
    void decode(const In* llr, size_t frames, const DecoderOutput& output);

    RateRecovery<int8_t>& recovery() { return recovery_; }
    int8_t* channel() { return single_.channel.data(); }
    /// Decodes what channel() holds.
    void decode_channel(const DecoderOutput& output);

private:
    /// A batch, and its frames apart: before they are interleaved, and after they are split.
    struct Batch {
        QuantisedGraph graph;
        AlignedVector<int8_t> channels, posteriors, scratch;
    };

    template <typename In>
    void decode_batch(const In* llr, size_t frames, const DecoderOutput& output);
    FrameSet satisfied(const QuantisedGraph& graph, FrameSet among) const;
    /// Those of `among` that count as `ok` at the iteration limit, without a CRC.
    FrameSet satisfied_at_limit(const QuantisedGraph& graph, FrameSet among) const;
    bool received_a_codeword(const QuantisedGraph& graph, int frame) const;
    /// What the checks added to each bit. It ends the frame, since it updates layers once more.
    const int16_t* close_frame();
    /// Writes the bits. True if all are decided, the filler is zero and any CRC passes.
    bool deliver(const int8_t* posteriors, const DecoderOutput& output);

    const Code& code_;
    const LiftedGraph& graph_;
    const DecoderOptions& options_;
    CheckRule rule_;
    int margin_;
    RateRecovery<int8_t> recovery_;
    MessageCheck message_check_;
    SignWitness witness_;
    const LlrKernels& llr_kernels_ = llr_kernels();
    QuantisedGraph single_;
    std::optional<LayerSchedule> schedule_;
    std::optional<MeanField> priorities_;
    std::optional<Batch> batch_;
    std::vector<int16_t> learnt_;
    LayerSet layers_ = 0;
    size_t batch_size_ = 1;
    int stop_spacing_ = 0, columns_in_use_ = 0;
};

} // namespace gr::nr_ldpc
