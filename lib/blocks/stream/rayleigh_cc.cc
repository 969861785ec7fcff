#include <gnuradio/nr_ldpc/rayleigh_cc.h>

#include "blocks/runtime/at_work.h"
#include "blocks/stream/noisy_block.h"
#include "modem/fading.h"
#include "transport/packet_format.h"

namespace gr::nr_ldpc
{
namespace
{

class rayleigh_cc_impl final : public NoisyBlock<rayleigh_cc>
{
public:
    rayleigh_cc_impl(double esn0_db, uint64_t seed, double information_bits, int coherence,
                     double symbol_power)
        : gr::sync_block("nr_ldpc_rayleigh", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::makev(1, 2, {sizeof(gr_complex), sizeof(float)})),
          NoisyBlock(esn0_db, information_bits, symbol_power), fading_(seed, coherence),
          coherence_(coherence)
    {
    }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const AtWork at_work;
        unread_.resize(outputs.size() > 1 ? 0 : items);
        fading_.apply(watched(inputs[0], items), items, noise_variance(), 0, position_,
                      static_cast<gr_complex*>(outputs[0]),
                      outputs.size() > 1 ? static_cast<float*>(outputs[1]) : unread_.data());
        position_ += items;
        return items;
    }

private:
    /// A new stream starts with a new fade, so that fades and frames stay aligned.
    void begin_stream() override { position_ = rounded_up(position_, coherence_); }

    const RayleighFading fading_;
    const int coherence_;
    int64_t position_ = 0;
    std::vector<float> unread_;
};

} // namespace

rayleigh_cc::sptr rayleigh_cc::make(double esn0_db, uint64_t seed, double information_bits,
                                    int coherence, double symbol_power)
{
    return gnuradio::make_block_sptr<rayleigh_cc_impl>(esn0_db, seed, information_bits, coherence,
                                                       symbol_power);
}

} // namespace gr::nr_ldpc
