#pragma once

#include "codec/message_check.h"
#include "kernels/llr.h"
#include "kernels/quantised.h"

#include <gnuradio/nr_ldpc/decoder.h>

namespace gr::nr_ldpc
{

/// When an 8-bit decoder may call a frame `ok`: its checks hold, and deliver() accepts its message.
class StopRule
{
public:
    /// `graph` is the one that the QuantisedGraphs were made from.
    StopRule(const Code& code, const LiftedGraph& graph, const DecoderOptions& options);

    void use_layers(LayerSet layers);

    /// Those of `among` whose checks hold well enough to stop.
    FrameSet satisfied(const QuantisedGraph& state, FrameSet among) const
    {
        among = state.satisfying_core(among, margin_);
        return among != 0 && witness_ ? state.believing(*witness_, among) : among;
    }
    /// The same at the iteration limit, where a CRC is enough.
    FrameSet satisfied_at_limit(const QuantisedGraph& state, FrameSet among) const;

    /// Writes a frame's bits and any soft output, from the padded posteriors of its message
    /// columns. True if all are decided, the filler is zero and any CRC passes.
    bool deliver(const int8_t* posteriors, const DecoderOutput& output);

private:
    bool received_a_codeword(const QuantisedGraph& state, int frame) const;

    const LiftedGraph& graph_;
    int k_, margin_;
    float signed_steps_;
    MessageCheck message_check_;
    const LlrKernels& kernels_;
    LayerSet layers_ = 0;
    std::optional<int> witness_;
    std::vector<uint8_t> packed_;
};

} // namespace gr::nr_ldpc
