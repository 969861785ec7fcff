#pragma once

#include "codec/frame_decoder.h"
#include "transport/recent.h"
#include "transport/soft_buffer.h"

namespace gr::nr_ldpc
{

/// One thread's means of decoding the code blocks of transport blocks.
class CodeBlockDecoder
{
public:
    /// Adds a transmission to `kept`, if there is one, and decodes the sum into bits().
    /// `scrambling` is the code block's part of the sequence, or null. Between calls, only the CRC
    /// of `options` may change.
    FrameStatus decode(const Code& code, const DecoderOptions& options, const float* llr,
                       const uint8_t* scrambling, SoftBuffer* kept);

    const uint8_t* bits() const { return bits_.data(); }

private:
    FrameStatus decode_sum(const Code& code, const DecoderOptions& options, const float* sum,
                           LayerSet layers);
    FrameDecoder& decoder_for(const Code& code, const DecoderOptions& options);

    Recent<FrameDecoder> decoders_;
    SoftCombiner combiner_;
    SoftBuffer scratch_;
    std::vector<float> descrambled_;
    std::vector<uint8_t> bits_, confirmed_;
};

} // namespace gr::nr_ldpc
