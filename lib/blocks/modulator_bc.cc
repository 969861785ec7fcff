#include <gnuradio/nr_ldpc/modulator_bc.h>

#include "blocks/framing.h"
#include "kernels/bits.h"

#include <gnuradio/nr_ldpc/modem.h>

#include <numeric>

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

class modulator_bc_impl final : public LastingBuffer<modulator_bc>
{
public:
    modulator_bc_impl(const std::string& modulation, bool packed)
        : gr::block("nr_ldpc_modulator", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          framing_(symbol_framing(bits_per_symbol(modulation), packed)), packed_(packed),
          modulator_(modulation)
    {
        framing_.apply_to(*this);
        set_min_output_buffer(0, roomy_buffer);
    }

    void forecast(int, gr_vector_int& required) override { required[0] = framing_.input; }

    int general_work(int room, gr_vector_int& waiting, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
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

        get_tags_in_window(tags_, 0, 0, groups * framing_.input);
        for (tag_t& tag : tags_) {
            const uint64_t item = tag.offset - nitems_read(0);
            tag.offset = nitems_written(0) + item * framing_.output / framing_.input;
            add_item_tag(0, tag);
        }
        consume_each(groups * framing_.input);
        return groups * framing_.output;
    }

private:
    const Framing framing_;
    const bool packed_;
    const Modulator modulator_;
    std::vector<uint8_t> unpacked_;
    std::vector<tag_t> tags_;
};

} // namespace

modulator_bc::sptr modulator_bc::make(const std::string& modulation, bool packed)
{
    return gnuradio::make_block_sptr<modulator_bc_impl>(modulation, packed);
}

} // namespace gr::nr_ldpc
