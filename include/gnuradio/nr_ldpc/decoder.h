#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::nr_ldpc
{

struct FrameStatus {
    /// The parity checks (and the CRC, if one is named) hold, and no bit was left undecided.
    bool ok = false;
    /// Iterations begun, in the attempt that won or else in the first.
    int iterations = 0;
    /// Edge updates, in passes over the layers in use.
    float work = 0;
    /// 1, and any further attempts at the frame. `work` counts them all.
    int attempts = 1;
};

/// Where a call leaves its results, frame after frame.
struct DecoderOutput {
    /// k bytes for each frame, one bit in each.
    uint8_t* bits = nullptr;
    FrameStatus* status = nullptr;
    /// Optional: k posterior LLRs for each frame, in the sign of `positive_bit`.
    float* soft = nullptr;
    /// Optional: for each frame, the layers (or checks, or edges) in the order of their updates.
    std::vector<int32_t>* traces = nullptr;
    /// Optional: n extrinsic LLRs for each frame, in the order and sign of the input. Each is what
    /// the code and all the other inputs say about its bit, as a true LLR.
    float* extrinsic = nullptr;
};

/// Rate recovery and LDPC decoding of code blocks. Calls from several threads take turns.
class NR_LDPC_CORE_API Decoder
{
public:
    explicit Decoder(const Code& code, const DecoderOptions& options = {});
    ~Decoder();
    Decoder(Decoder&&) noexcept;
    Decoder& operator=(Decoder&&) noexcept;

    const Code& code() const;
    const DecoderOptions& options() const;

    /// n LLRs for each frame. NaN is an erasure. A frame's result does not depend on the others.
    void decode(const float* llr, size_t frames, const DecoderOutput& output);
    /// Quickest with an `llr_scale` of 1/6, the decoder's own step.
    void decode(const int8_t* llr, size_t frames, const DecoderOutput& output);

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::nr_ldpc
