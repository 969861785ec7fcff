#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/decoder.h>

namespace gr::nr_ldpc
{

/// One HARQ process for a bare code block: it sums transmissions until the block passes.
/// Calls from several threads take turns.
class NR_LDPC_CORE_API HarqDecoder
{
public:
    explicit HarqDecoder(const Code& code, const DecoderOptions& options = {});
    ~HarqDecoder();

    /// Adds the n LLRs of a transmission, and decodes the sum into k `bits`. `sent` may differ from
    /// the decoder's code in n, rv and qm. A block that passes empties the buffer.
    FrameStatus decode(const Code& sent, const float* llr, uint8_t* bits);

    /// Call this before new data, if the last block was given up.
    void reset();
    /// How many transmissions it holds.
    int transmissions() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::nr_ldpc
