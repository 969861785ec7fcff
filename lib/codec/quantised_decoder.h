#pragma once

#include "codec/batch_queues.h"

namespace gr::nr_ldpc
{

/// The 8-bit arithmetics, on one thread.
class QuantisedDecoder
{
public:
    QuantisedDecoder(const Code& code, const LiftedGraph& graph, const DecoderOptions& options);

    void cover(Coverage coverage);
    size_t batch_size() const { return batch_size_; }

    template <typename In>
    void decode(const In* llr, size_t frames, const DecoderOutput& output);
    void decode_combined(const float* buffer, const DecoderOutput& output);

private:
    template <typename In>
    void decode_batches(const In* llr, size_t frames, const DecoderOutput& output);
    const Plan& plan_for(const int8_t* channel, int clarity) const;

    QuantisedSetup setup_;
    SingleFrames singles_;
    std::optional<BatchQueues> queues_;
    size_t batch_size_ = 1;
    bool channels_are_stale_ = false;
};

} // namespace gr::nr_ldpc
