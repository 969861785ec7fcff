// What the stream blocks share: frames as items, and where their tags go.
#pragma once

#include "base/require.h"
#include "blocks/runtime/stream_block.h"

#include <algorithm>
#include <atomic>

namespace gr::nr_ldpc
{

/// Null for an empty name.
inline pmt::pmt_t optional_key(const std::string& name)
{
    return name.empty() ? nullptr : pmt::intern(name);
}

/// The items that a frame of `bits` bits takes in a byte stream.
inline int frame_items(const char* name, int bits, bool packed)
{
    if (packed && bits % 8 != 0)
        refuse(name, "=", bits, " is not allowed with packed=True: it must be a multiple of 8");
    return packed ? bits / 8 : bits;
}

/// The items of one frame, on each side of a block.
struct Framing {
    int input, output;

    /// Makes the scheduler offer whole frames, in buffers that hold at least two. The block moves
    /// the tags itself: the scheduler could round one into the next frame.
    void apply_to(gr::block& block) const
    {
        block.set_output_multiple(output);
        block.set_relative_rate(output, input);
        block.set_tag_propagation_policy(gr::block::TPP_DONT);
    }

    int whole_frames(int inputs, int outputs) const
    {
        return std::min(inputs / input, outputs / output);
    }

    /// The output item of the same frame that is nearest in place. Both count from a frame's start.
    uint64_t nearest_output(uint64_t item) const
    {
        const uint64_t within = (item % input * output + input / 2) / input;
        return item / input * output + std::min<uint64_t>(within, output - 1);
    }
};

/// Notices a stream that ends inside a frame, which the scheduler would end in silence.
class StreamEnd
{
public:
    static int items_required(const BlockInput& input, int frame)
    {
        return input.is_done() ? 1 : frame;
    }

    /// For a call that has less than a frame. True, once, if nothing more will come.
    bool is_reached(const BlockInput& input, int waiting)
    {
        if (passed() || !input.ends_after(waiting))
            return false;
        leftover_ = waiting;
        return true;
    }

    bool passed() const { return leftover_ > 0; }
    uint64_t leftover() const { return leftover_; }
    void reset() { leftover_ = 0; }

private:
    std::atomic<int> leftover_{0};
};

/// Calls `convert(frames)` on the frames before the first byte that is not a bit, and returns their
/// number. If there are none it logs why. An exception from a work function would hang its
/// flowgraph.
template <typename Convert>
int convert_bit_frames(const uint8_t* bits, int frames, int length, gr::logger& log,
                       Convert convert)
{
    try {
        convert(frames);
        return frames;
    } catch (const std::invalid_argument&) {
        const uint8_t* wrong =
            std::find_if(bits, bits + frames * length, [](uint8_t bit) { return bit > 1; });
        frames = (wrong - bits) / length;
        if (frames == 0)
            log.error(
                "the input holds {:d}, which is not allowed: a bit is 0 or 1. The stream ends "
                "here. For whole bytes, set packed=True",
                *wrong);
        convert(frames);
        return frames;
    }
}

} // namespace gr::nr_ldpc
