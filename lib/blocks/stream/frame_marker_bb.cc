#include <gnuradio/nr_ldpc/frame_sync.h>

#include "blocks/runtime/at_work.h"
#include "blocks/runtime/framing.h"
#include "framing/marking.h"

#include <functional>

namespace gr::nr_ldpc
{
namespace
{

class frame_marker_bb_impl final : public StreamBlock<frame_marker_bb>
{
public:
    frame_marker_bb_impl(const Code& code, Marking marking)
        : gr::block("nr_ldpc_frame_marker", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, 1)),
          marking_(std::move(marking)), framing_{code.n(), marking_.period()}
    {
        framing_.apply_to(*this);
        leave_room_for_output(*this, roomy_buffer);
    }

    uint64_t leftover_items() const override { return end_.leftover(); }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = StreamEnd::items_required(input(), framing_.input);
    }

    int general_work(int room, gr_vector_int& waiting, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const AtWork at_work;
        const int n = framing_.input;
        if (waiting[0] < n) {
            if (!end_.is_reached(input(), waiting[0]))
                return 0;
            d_logger->warn("the stream ended inside a frame: {:d} of its {:d} bits are left over",
                           waiting[0], n);
            return WORK_DONE;
        }
        const auto* bits = static_cast<const uint8_t*>(inputs[0]);
        auto* output = static_cast<uint8_t*>(outputs[0]);
        int frames = 0;
        for (; frames < framing_.whole_frames(waiting[0], room); ++frames, bits += n) {
            if (const int largest = *std::max_element(bits, bits + n); largest > 1) {
                if (frames > 0)
                    break;
                d_logger->error("the input holds {:d}, which is not allowed: a bit is 0 or 1. The "
                                "stream ends here",
                                largest);
                return WORK_DONE;
            }
            output = std::copy(marking_.marker.begin(), marking_.marker.end(), output);
            output =
                std::transform(bits, bits + n, marking_.randomiser.begin(), output, std::bit_xor());
        }
        // A tag on a frame's first bit goes to the start of its marker.
        for (tag_t& tag : input().tags(frames * n)) {
            const uint64_t markers = tag.offset / n + (tag.offset % n != 0);
            tag.offset += nitems_written(0) + markers * marking_.marker.size();
            add_item_tag(0, tag);
        }
        consume_each(frames * n);
        return frames * framing_.output;
    }

private:
    void begin_stream() override { end_.reset(); }

    const Marking marking_;
    const Framing framing_;
    StreamEnd end_;
};

} // namespace

frame_marker_bb::sptr frame_marker_bb::make(const Code& code, const BitPattern& marker,
                                            const BitPattern& randomiser)
{
    return gnuradio::make_block_sptr<frame_marker_bb_impl>(code, Marking(code, marker, randomiser));
}

} // namespace gr::nr_ldpc
