#pragma once

#include "code/base_graph.h"

#include <gnuradio/nr_ldpc/decoder.h>

#include <memory>

namespace gr::nr_ldpc
{

/// One thread's decoder: Decoder and the transport decoder keep one for each worker.
class FrameDecoder
{
public:
    /// `options` must have been validated().
    FrameDecoder(const Code& code, const DecoderOptions& options);
    ~FrameDecoder();

    /// How many frames decode() likes to be given at once.
    size_t batch_size() const;

    void decode(const float* llr, size_t frames, const DecoderOutput& output);
    void decode(const int8_t* llr, size_t frames, const DecoderOutput& output);

    /// Decodes one circular buffer that a SoftCombiner filled, on the given layers. Of the code,
    /// only k, the graph and the buffer's length matter here. llr_scale applies to the sums.
    void decode_combined(const float* buffer, LayerSet layers, const DecoderOutput& output);

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::nr_ldpc
