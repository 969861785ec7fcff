#pragma once

#include "codec/frame_decoder.h"
#include "transport/recent.h"
#include "transport/soft_buffer.h"

namespace gr::nr_ldpc
{

/// One thread's means of decoding code blocks of any size.
class CodeBlockDecoder
{
public:
    /// For transmissions of `code`, or with a coverage for their sums. Between calls, only the CRC
    /// of `settings` may change.
    FrameDecoder& decoder_for(const Code& code, const Settings& settings,
                              std::optional<Coverage> coverage);

    /// Adds a transmission to `kept`, and gives the sums as a frame.
    Received<float> combine(const Code& code, const Settings& settings, Received<float> received,
                            SoftBuffer& kept);

private:
    struct Held {
        Held(const Code& code, const Settings& settings, std::optional<Coverage> coverage)
            : decoder(FrameDecoder::make(code, settings, coverage))
        {
        }
        std::unique_ptr<FrameDecoder> decoder;
    };

    Recent<Held> decoders_;
    SoftCombiner combiner_;
    ScaleFinder finder_;
    std::vector<float> llr_;
};

} // namespace gr::nr_ldpc
