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

/// What became of one frame.
struct FrameStatus {
    /// Whether the parity checks and any CRC hold, with no bit left undecided.
    bool ok = false;
    /// The iterations that were begun, in the attempt that succeeded or else in the first.
    int iterations = 0;
    /// The edge updates of all attempts. The unit is one pass over the layers in use.
    float work = 0;
    /// 1 plus the further attempts that the frame took.
    int attempts = 1;
};

/// The caller's arrays, into which Decoder::decode() writes its results, frame after frame.
struct DecoderOutput {
    /// Required: k bytes for each frame, with one bit in each. A failed frame has its bits too.
    uint8_t* bits = nullptr;
    /// Required: one entry for each frame.
    FrameStatus* status = nullptr;
    /// Optional: k posterior LLRs for each frame, in the sign of `positive_bit`.
    float* soft = nullptr;
    /// Optional: for each frame, the layers (or checks, or edges) in the order of their updates.
    std::vector<int32_t>* traces = nullptr;
    /// Optional: n extrinsic LLRs for each frame, in the order and sign of the input. Each is what
    /// the code and all the other inputs say about its bit, as a true LLR.
    float* extrinsic = nullptr;
};

/// Decodes frames of n LLRs into messages of k bits. By default a positive LLR means bit 1.
///
/// Calls from several threads take turns.
///
/// @code
/// DecoderOptions options;
/// options.schedule = "adaptive";
/// options.arithmetic = "auto";
/// const Code code(528, 1320);
/// Decoder decoder(code, options);
/// const std::vector<float> llr(code.n(), -4.0F);
/// std::vector<uint8_t> bits(code.k());
/// FrameStatus status;
/// decoder.decode(llr.data(), 1, {bits.data(), &status});
/// @endcode
class NR_LDPC_CORE_API Decoder
{
public:
    /// Makes a decoder.
    /// @param code A Code or a MatrixCode.
    /// @param options How to decode. We recommend the schedule adaptive with the arithmetic auto.
    /// @throws std::invalid_argument An option is out of range, or does not suit the code or
    ///     another option.
    explicit Decoder(const Code& code, const DecoderOptions& options = {});
    /// Frees the decoder, and ends its threads.
    ~Decoder();
    /// Takes over another decoder, which must not be used afterwards.
    Decoder(Decoder&&) noexcept;
    /// Returns this decoder, after it has taken over another, which must not be used afterwards.
    Decoder& operator=(Decoder&&) noexcept;

    /// Returns the code.
    const Code& code() const;
    /// Returns the options in force, with every name in its canonical spelling.
    const DecoderOptions& options() const;

    /// Decodes a batch of frames. A frame's result does not depend on the others.
    /// @param llr n LLRs for each frame. NaN is an erasure.
    /// @param frames The number of frames.
    /// @param output Where to write the results. A frame that fails throws nothing.
    /// @throws std::invalid_argument Your own schedule chose a layer that does not exist.
    void decode(const float* llr, size_t frames, const DecoderOutput& output);

    /// Decodes a batch of frames from signed bytes. This is quickest with an `llr_scale` of 1/6,
    /// which is the decoder's own step.
    /// @param llr n LLRs for each frame.
    /// @param frames The number of frames.
    /// @param output Where to write the results. A frame that fails throws nothing.
    /// @throws std::invalid_argument Your own schedule chose a layer that does not exist.
    void decode(const int8_t* llr, size_t frames, const DecoderOutput& output);

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::nr_ldpc
