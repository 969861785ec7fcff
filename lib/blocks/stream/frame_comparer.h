#pragma once

#include "blocks/runtime/framing.h"

#include <gnuradio/nr_ldpc/error_rate_sink.h>

#include <bitset>
#include <cstring>

namespace gr::nr_ldpc
{

/// Compares sent and decoded frames, and reads the decoder's tags.
class FrameComparer
{
public:
    FrameComparer(int k, bool packed)
        : k_(require_range("k", k, 1, 1 << 24)), length_(frame_items("k", k, packed)),
          packed_(packed)
    {
    }

    /// The items of a frame.
    int length() const { return length_; }

    /// Calls `count` with the ErrorCounts of each frame alone.
    template <typename Count>
    void compare(const gr_vector_const_void_star& inputs, BlockInput& decoded, int frames,
                 Count count)
    {
        const std::vector<tag_t>& tags = decoded.tags(frames * length_);
        auto tag = tags.begin();
        for (int start = 0; start < frames * length_; start += length_) {
            ErrorCounts frame;
            frame.frames = 1;
            frame.bits = k_;
            frame.bit_errors = bit_errors(static_cast<const uint8_t*>(inputs[0]) + start,
                                          static_cast<const uint8_t*>(inputs[1]) + start);
            frame.squared_bit_errors = static_cast<double>(frame.bit_errors * frame.bit_errors);
            frame.block_errors = frame.bit_errors > 0;

            bool passed = false, failed = false;
            for (; tag != tags.end() && static_cast<int>(tag->offset) < start + length_; ++tag) {
                is_ok_unless_tagged_ |= tag->key == untagged_key_;
                if (tag->key == ok_key_)
                    (tag->value == pmt::PMT_T ? passed : failed) = true;
                if (tag->key == iterations_key_ && pmt::is_integer(tag->value)) {
                    frame.iterations += pmt::to_long(tag->value);
                    frame.iteration_tags += 1;
                }
            }
            passed |= is_ok_unless_tagged_;
            frame.undetected_errors = frame.bit_errors > 0 && passed && !failed;
            frame.unjudged_errors = frame.bit_errors > 0 && !passed && !failed;
            // The mean of the failures alone would mislead.
            if (is_ok_unless_tagged_)
                frame.iterations = frame.iteration_tags = 0;
            count(frame);
        }
    }

    /// From stop().
    void report_leftover(const BlockInput& decoded, gr::logger& log) const
    {
        const int left = decoded.items_left();
        if (decoded.is_done() && left > 0 && left < length_)
            log.warn("the stream ended inside a frame: {:d} of its {:d} items are left over", left,
                     length_);
    }

private:
    int bit_errors(const uint8_t* sent, const uint8_t* decoded) const
    {
        int errors = 0;
        if (std::memcmp(sent, decoded, length_) == 0)
            return errors;
        for (int i = 0; i < length_; ++i)
            errors +=
                packed_ ? std::bitset<8>(sent[i] ^ decoded[i]).count() : sent[i] != decoded[i];
        return errors;
    }

    const int k_, length_;
    const bool packed_;
    const pmt::pmt_t ok_key_ = pmt::intern("ok"), iterations_key_ = pmt::intern("iterations"),
                     untagged_key_ = pmt::intern("ok_unless_tagged");
    bool is_ok_unless_tagged_ = false;
};

/// Adds a frame to a sum, or with std::minus takes it away again.
template <typename Operation = std::plus<>>
void tally(ErrorCounts& sum, const ErrorCounts& frame, Operation operation = {})
{
    for (const auto field :
         {&ErrorCounts::frames, &ErrorCounts::bits, &ErrorCounts::bit_errors,
          &ErrorCounts::block_errors, &ErrorCounts::undetected_errors,
          &ErrorCounts::unjudged_errors, &ErrorCounts::iterations, &ErrorCounts::iteration_tags})
        sum.*field = operation(sum.*field, frame.*field);
    sum.squared_bit_errors = operation(sum.squared_bit_errors, frame.squared_bit_errors);
}

} // namespace gr::nr_ldpc
