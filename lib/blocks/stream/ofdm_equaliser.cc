#include <gnuradio/nr_ldpc/ofdm_equaliser.h>

#include "blocks/runtime/at_work.h"
#include "blocks/runtime/framing.h"
#include "blocks/runtime/packet_stage.h"
#include "modem/carrier_equaliser.h"

#include <limits>

namespace gr::nr_ldpc
{
namespace
{

class ofdm_equaliser_impl final : public StreamBlock<ofdm_equaliser>
{
public:
    ofdm_equaliser_impl(CarrierEqualiser equaliser, int fft_len, const std::string& length_tag)
        : gr::block("nr_ldpc_ofdm_equaliser",
                    io_signature::make(1, 1, static_cast<int>(fft_len * sizeof(gr_complex))),
                    io_signature::makev(1, 2, {sizeof(gr_complex), sizeof(float)})),
          equaliser_(std::move(equaliser)), fft_len_(fft_len), length_key_(optional_key(length_tag))
    {
        Framing{1, equaliser_.widest()}.apply_to(*this);
    }

    void forecast(int, gr_vector_int& required) override { required[0] = 1; }

    int general_work(int room, gr_vector_int& waiting, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const AtWork at_work;
        const int count = std::min(waiting[0], room / output_multiple());
        unread_.resize(outputs.size() > 1 ? 0 : room);
        auto* symbols = static_cast<gr_complex*>(outputs[0]);
        float* variances = outputs.size() > 1 ? static_cast<float*>(outputs[1]) : unread_.data();
        std::vector<tag_t>& tags = input().tags(count);
        auto tag = tags.begin();
        int written = 0;
        for (int index = 0; index < count; ++index) {
            const auto end = std::find_if(tag, tags.end(), [&](const tag_t& later) {
                return later.offset > static_cast<uint64_t>(index);
            });
            follow(tag, end);
            for (; tag != end; ++tag) {
                tag->offset = nitems_written(0) + written;
                add_item_tag(0, *tag);
            }
            const auto* bins = static_cast<const gr_complex*>(inputs[0]) + size_t{fft_len_} * index;
            const int64_t made = equaliser_.equalise(bins, symbols + written, variances + written);
            written += static_cast<int>(std::min(made, wanted_));
            wanted_ -= std::min(made, wanted_);
        }
        consume_each(count);
        return written;
    }

private:
    static constexpr int64_t unlimited = std::numeric_limits<int64_t>::max();

    void begin_stream() override
    {
        equaliser_.reset();
        wanted_ = unlimited;
    }

    /// The tags of one OFDM symbol.
    template <typename Iterator>
    void follow(Iterator first, Iterator end)
    {
        const auto value_of = [&](const pmt::pmt_t& key) {
            const auto found =
                std::find_if(first, end, [&](const tag_t& t) { return t.key == key; });
            return found == end ? pmt::PMT_NIL : found->value;
        };
        if (const pmt::pmt_t taps = value_of(taps_key_); pmt::is_c32vector(taps)) {
            const pmt::pmt_t offset = value_of(offset_key_);
            const long bins = pmt::is_integer(offset) ? pmt::to_long(offset) : 0;
            wanted_ = unlimited;
            try {
                equaliser_.begin_frame(pmt::c32vector_elements(taps),
                                       static_cast<int>(bins % static_cast<long>(fft_len_)));
            } catch (const std::invalid_argument& error) {
                complaints_.add(*d_logger, error.what());
            }
        }
        if (const int64_t length = packet_length(value_of(length_key_)))
            wanted_ = length;
    }

    CarrierEqualiser equaliser_;
    const unsigned fft_len_;
    const pmt::pmt_t length_key_, taps_key_ = pmt::intern("ofdm_sync_chan_taps"),
                                  offset_key_ = pmt::intern("ofdm_sync_carr_offset");
    int64_t wanted_ = unlimited;
    std::vector<float> unread_;
    Complaints complaints_;
};

} // namespace

ofdm_equaliser::sptr ofdm_equaliser::make(const OfdmLayout& layout, const std::string& length_tag)
{
    return gnuradio::make_block_sptr<ofdm_equaliser_impl>(CarrierEqualiser(layout), layout.fft_len,
                                                          length_tag);
}

} // namespace gr::nr_ldpc
