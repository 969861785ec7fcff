#include <gnuradio/nr_ldpc/awgn_cc.h>

#include "blocks/runtime/at_work.h"
#include "blocks/stream/noisy_block.h"
#include "modem/noise.h"

namespace gr::nr_ldpc
{
namespace
{

class awgn_cc_impl final : public NoisyBlock<awgn_cc>
{
public:
    awgn_cc_impl(double esn0_db, uint64_t seed, double information_bits,
                 const std::string& noise_tag, double symbol_power)
        : gr::sync_block("nr_ldpc_awgn", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(1, 1, sizeof(gr_complex))),
          NoisyBlock(esn0_db, information_bits, symbol_power), noise_(seed),
          noise_key_(optional_key(noise_tag))
    {
    }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const AtWork at_work;
        const double variance = noise_variance();
        if (noise_key_ && (variance != last_variance_ || nitems_written(0) == 0))
            add_item_tag(0, nitems_written(0), noise_key_, pmt::from_double(variance), alias_pmt());
        last_variance_ = variance;

        const size_t floats = 2 * static_cast<size_t>(items);
        noise_.add(reinterpret_cast<const float*>(watched(inputs[0], items)), floats,
                   std::sqrt(variance / 2), 0, position_, static_cast<float*>(outputs[0]));
        position_ += floats;
        return items;
    }

private:
    const GaussianNoise noise_;
    const pmt::pmt_t noise_key_;
    double last_variance_ = 0;
    /// Unlike nitems_written(), this goes on after a restart, so the noise does not repeat.
    uint64_t position_ = 0;
};

} // namespace

awgn_cc::sptr awgn_cc::make(double esn0_db, uint64_t seed, double information_bits,
                            const std::string& noise_tag, double symbol_power)
{
    return gnuradio::make_block_sptr<awgn_cc_impl>(esn0_db, seed, information_bits, noise_tag,
                                                   symbol_power);
}

} // namespace gr::nr_ldpc
