#include <gnuradio/nr_ldpc/encoder_bb.h>

#include "blocks/framing.h"

#include <gnuradio/nr_ldpc/encoder.h>

namespace gr::nr_ldpc
{
namespace
{

class encoder_bb_impl final : public LastingBuffer<encoder_bb>
{
public:
    encoder_bb_impl(const Code& code, bool packed)
        : gr::block("nr_ldpc_encoder", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          framing_{frame_items("k", code.k(), packed), frame_items("n", code.n(), packed)},
          packed_(packed), encoder_(code)
    {
        framing_.apply_to(*this);
        set_min_output_buffer(0, 4 * roomy_buffer);
    }

    void forecast(int, gr_vector_int& required) override { required[0] = framing_.input; }

    int general_work(int room, gr_vector_int& waiting, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const auto* bits = static_cast<const uint8_t*>(inputs[0]);
        auto* coded = static_cast<uint8_t*>(outputs[0]);
        int frames = framing_.whole_frames(waiting[0], room);
        if (packed_)
            encoder_.encode_packed(bits, frames, coded);
        else
            frames = convert_bit_frames(bits, frames, framing_.input, *d_logger,
                                        [&](int count) { encoder_.encode(bits, count, coded); });
        if (frames == 0)
            return WORK_DONE;

        get_tags_in_window(tags_, 0, 0, frames * framing_.input);
        for (tag_t& tag : tags_) {
            tag.offset = nitems_written(0) + framing_.nearest_output(tag.offset - nitems_read(0));
            add_item_tag(0, tag);
        }
        consume_each(frames * framing_.input);
        return frames * framing_.output;
    }

private:
    const Framing framing_;
    const bool packed_;
    Encoder encoder_;
    std::vector<tag_t> tags_;
};

} // namespace

encoder_bb::sptr encoder_bb::make(const Code& code, bool packed)
{
    return gnuradio::make_block_sptr<encoder_bb_impl>(code, packed);
}

} // namespace gr::nr_ldpc
