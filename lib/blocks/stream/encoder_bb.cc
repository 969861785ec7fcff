#include <gnuradio/nr_ldpc/encoder_bb.h>

#include "blocks/runtime/at_work.h"
#include "blocks/runtime/framing.h"
#include "blocks/runtime/packet_stage.h"
#include "transport/packet_codec.h"
#include "transport/packing.h"

namespace gr::nr_ldpc
{
namespace
{

class encoder_bb_impl final : public StreamBlock<encoder_bb>
{
public:
    encoder_bb_impl(const Code& code, bool packed, const std::string& length_tag, bool pad)
        : gr::block("nr_ldpc_encoder", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          framing_{frame_items("k", code.k(), packed), frame_items("n", code.n(), packed)},
          packed_(packed), pad_(pad), encoder_(code)
    {
        if (length_tag.empty()) {
            framing_.apply_to(*this);
            set_min_output_buffer(0, 4 * roomy_buffer);
            return;
        }
        packets_.emplace(*this, input(), *d_logger, length_tag,
                         [this](Packet& packet, int64_t, Packet& coded) { encode(packet, coded); });
        leave_room_for_input(*this, roomy_packet);
        leave_room_for_output(*this, roomy_packet);
    }

    uint64_t leftover_items() const override { return end_.leftover(); }
    uint64_t dropped_items() const override { return packets_ ? packets_->dropped_items() : 0; }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = packets_ ? packets_->items_required()
                               : StreamEnd::items_required(input(), framing_.input);
    }

    int general_work(int room, gr_vector_int& waiting, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const AtWork at_work;
        if (packets_)
            return packets_->work(room, waiting[0], inputs[0], outputs[0]);
        if (end_.passed())
            return WORK_DONE;
        const auto* bits = static_cast<const uint8_t*>(inputs[0]);
        auto* coded = static_cast<uint8_t*>(outputs[0]);
        if (waiting[0] >= framing_.input)
            return encode(bits, framing_.whole_frames(waiting[0], room), waiting[0], coded);
        if (!end_.is_reached(input(), waiting[0]))
            return 0;
        if (!pad_) {
            d_logger->warn("the stream ended inside a frame: {:d} of its {:d} items are left over. "
                           "To send them, set pad=True",
                           waiting[0], framing_.input);
            return WORK_DONE;
        }
        std::vector<uint8_t> padded(framing_.input);
        std::copy_n(bits, waiting[0], padded.begin());
        return encode(padded.data(), 1, waiting[0], coded);
    }

private:
    void begin_stream() override
    {
        end_.reset();
        if (packets_)
            packets_->reset();
    }

    int encode(const uint8_t* bits, int frames, int waiting, uint8_t* coded)
    {
        Encoder& encoder = encoder_.frame_encoder();
        if (packed_)
            encoder.encode_packed(bits, frames, coded);
        else
            frames = convert_bit_frames(bits, frames, framing_.input, *d_logger,
                                        [&](int count) { encoder.encode(bits, count, coded); });
        if (frames == 0)
            return WORK_DONE;

        const int used = std::min(waiting, frames * framing_.input);
        for (tag_t& tag : input().tags(used)) {
            tag.offset = nitems_written(0) + framing_.nearest_output(tag.offset);
            add_item_tag(0, tag);
        }
        consume_each(used);
        return frames * framing_.output;
    }

    void encode(const Packet& packet, Packet& output)
    {
        const PacketFormat& format = encoder_.format();
        std::vector<uint8_t> bits =
            packed_ ? unpacked_bits(packet.bytes.data(), 8 * packet.bytes.size()) : packet.bytes;
        const int64_t count =
            rounded_up(static_cast<int64_t>(bits.size()), pad_ ? format.code().k() : 1);
        bits.resize(count);
        const int64_t sent = format.sent_bits(count, packed_ ? 8 : format.code().qm());
        if (sent > max_packet_items)
            refuse("it would have ", sent, " coded bits, and may have up to ", max_packet_items);
        std::vector<uint8_t> coded(sent);
        encoder_.encode(bits.data(), count, coded.data());
        output.bytes = packed_ ? packed_bytes(coded.data(), sent) : std::move(coded);
    }

    const Framing framing_;
    const bool packed_, pad_;
    PacketEncoder encoder_;
    std::optional<PacketStage> packets_;
    StreamEnd end_;
};

} // namespace

encoder_bb::sptr encoder_bb::make(const Code& code, bool packed, const std::string& length_tag,
                                  bool pad)
{
    return gnuradio::make_block_sptr<encoder_bb_impl>(code, packed, length_tag, pad);
}

} // namespace gr::nr_ldpc
