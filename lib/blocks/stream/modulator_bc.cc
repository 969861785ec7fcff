#include <gnuradio/nr_ldpc/modulator_bc.h>

#include "blocks/runtime/at_work.h"
#include "blocks/runtime/framing.h"
#include "blocks/runtime/packet_stage.h"
#include "transport/packing.h"

#include <numeric>
#include <optional>

namespace gr::nr_ldpc
{
namespace
{

/// The fewest items that make whole symbols.
Framing symbol_framing(int qm, bool packed)
{
    const int bits = packed ? std::lcm(qm, 8) : qm;
    return {frame_items("qm", bits, packed), bits / qm};
}

class modulator_bc_impl final : public StreamBlock<modulator_bc>
{
public:
    modulator_bc_impl(const Modulator& modulator, bool packed, const std::string& length_tag)
        : gr::block("nr_ldpc_modulator", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          framing_(symbol_framing(modulator.qm(), packed)), packed_(packed), modulator_(modulator)
    {
        if (length_tag.empty()) {
            framing_.apply_to(*this);
            set_min_output_buffer(0, roomy_buffer);
        } else {
            packets_.emplace(
                *this, input(), *d_logger, length_tag,
                [this](Packet& bits, int64_t, Packet& symbols) { modulate(bits, symbols); });
            leave_room_for_output(*this, roomy_packet / modulator.qm() + 1);
        }
        leave_room_for_input(*this, packed ? roomy_packet / 8 : roomy_packet);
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
        if (waiting[0] < framing_.input) {
            if (!end_.is_reached(input(), waiting[0]))
                return 0;
            d_logger->warn("the stream ended inside a symbol: {:d} items are left over",
                           waiting[0]);
            return WORK_DONE;
        }
        const auto* bits = static_cast<const uint8_t*>(inputs[0]);
        int groups = framing_.whole_frames(waiting[0], room);
        if (packed_) {
            unpacked_.resize(8 * groups * framing_.input);
            bit_kernels().unpack(bits, unpacked_.size(), unpacked_.data());
            bits = unpacked_.data();
        }
        groups = convert_bit_frames(bits, groups, framing_.input, *d_logger, [&](int count) {
            modulator_.modulate(bits, count * framing_.output, static_cast<gr_complex*>(outputs[0]),
                                nitems_written(0));
        });
        if (groups == 0)
            return WORK_DONE;

        for (tag_t& tag : input().tags(groups * framing_.input)) {
            tag.offset = nitems_written(0) + tag.offset * framing_.output / framing_.input;
            add_item_tag(0, tag);
        }
        consume_each(groups * framing_.input);
        return groups * framing_.output;
    }

private:
    void begin_stream() override
    {
        end_.reset();
        if (packets_)
            packets_->reset();
    }

    void modulate(Packet& packet, Packet& output)
    {
        std::vector<uint8_t> bits =
            packed_ ? unpacked_bits(packet.bytes.data(), 8 * packet.bytes.size()) : packet.bytes;
        const size_t qm = modulator_.qm(), symbols = (bits.size() + qm - 1) / qm;
        bits.resize(symbols * qm);
        modulator_.modulate(bits.data(), symbols, output.resize<gr_complex>(symbols));
        output.tags.swap(packet.tags);
        for (tag_t& tag : output.tags)
            tag.offset = tag.offset * framing_.output / framing_.input;
    }

    const Framing framing_;
    const bool packed_;
    const Modulator modulator_;
    std::vector<uint8_t> unpacked_;
    std::optional<PacketStage> packets_;
    StreamEnd end_;
};

} // namespace

modulator_bc::sptr modulator_bc::make(const std::string& modulation, bool packed,
                                      const std::string& length_tag)
{
    return gnuradio::make_block_sptr<modulator_bc_impl>(Modulator(modulation), packed, length_tag);
}

modulator_bc::sptr modulator_bc::make_for_points(const Points& points, bool packed,
                                                 const std::string& length_tag)
{
    return gnuradio::make_block_sptr<modulator_bc_impl>(Modulator(points), packed, length_tag);
}

} // namespace gr::nr_ldpc
