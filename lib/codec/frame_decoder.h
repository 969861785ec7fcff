#pragma once

#include "code/frame_format.h"
#include "codec/settings.h"

#include <gnuradio/nr_ldpc/decoder.h>

#include <memory>

namespace gr::nr_ldpc
{

/// One frame as it arrived.
template <typename In>
struct Received {
    const In* llr;
    /// If set, the LLRs are negated where this has a 1.
    const uint8_t* scrambling = nullptr;
    /// Other LLRs of the same frame, to try if those fail.
    const float* second_sum = nullptr;
};

/// The frame's LLRs, which are in `room` if they had to change.
const float* descrambled(Received<float> frame, size_t count, std::vector<float>& room);
const int8_t* descrambled(Received<int8_t> frame, size_t count, std::vector<int8_t>& room);

/// The frames of a call: those of a list, or else rows that follow each other.
template <typename In>
struct FrameList {
    size_t count;
    const In* rows;
    const Received<In>* list = nullptr;
};

/// With a coverage, the frames are sums in the code's circular buffer.
FrameFormat format_to_decode(const Code& code, const Settings& settings,
                             std::optional<Coverage> coverage = {});

/// One thread's decoder, and the door for arrays, blocks, transport blocks and HARQ alike.
class FrameDecoder
{
public:
    /// With a coverage, its frames are sums in the code's circular buffer.
    static std::unique_ptr<FrameDecoder> make(const Code& code, const Settings& settings,
                                              std::optional<Coverage> coverage = {});
    virtual ~FrameDecoder() = default;

    /// How many frames decode() likes to be given at once.
    virtual size_t batch_size() const = 0;
    virtual void decode(FrameList<float> frames, const DecoderOutput& output) = 0;
    virtual void decode(FrameList<int8_t> frames, const DecoderOutput& output) = 0;
};

/// The part of a call's output that starts at one of its frames.
inline DecoderOutput from_frame(const DecoderOutput& output, size_t frame, size_t k, size_t n)
{
    return {output.bits + frame * k, output.status + frame,
            output.soft ? output.soft + frame * k : nullptr,
            output.traces ? output.traces + frame : nullptr,
            output.extrinsic ? output.extrinsic + frame * n : nullptr};
}

/// How many frames a thread takes at a time: few enough to balance, and enough to fill batches.
inline size_t task_size(size_t frames, size_t threads, size_t batch_size)
{
    const size_t share = threads == 1 ? frames : frames / (threads * (batch_size > 1 ? 2 : 16));
    return batch_size * (1 + share / batch_size);
}

} // namespace gr::nr_ldpc
