#include <gnuradio/nr_ldpc/awgn_cc.h>

#include "blocks/framing.h"
#include "modem/noise.h"

#include <atomic>
#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

double require_snr(const char* name, double decibels)
{
    if (!(decibels >= -100))
        refuse(name, "=", decibels, " is not allowed: it must be -100 or more");
    return decibels;
}

class awgn_cc_impl final : public LastingBuffer<awgn_cc>
{
public:
    awgn_cc_impl(double esn0_db, uint64_t seed, double information_bits,
                 const std::string& noise_tag)
        : gr::sync_block("nr_ldpc_awgn", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(1, 1, sizeof(gr_complex))),
          noise_(seed), noise_key_(optional_key(noise_tag)),
          es_over_eb_db_(
              10 * std::log10(require_range("information_bits", information_bits, 1e-9, 1e9))),
          esn0_db_(require_snr("esn0_db", esn0_db))
    {
        set_min_output_buffer(0, roomy_buffer);
    }

    double esn0_db() const override { return esn0_db_; }
    double ebn0_db() const override { return esn0_db_ - es_over_eb_db_; }
    double noise_variance() const override { return std::pow(10, -esn0_db_ / 10); }

    void set_esn0_db(double decibels) override { esn0_db_ = require_snr("esn0_db", decibels); }
    void set_ebn0_db(double decibels) override
    {
        esn0_db_ = require_snr("ebn0_db", decibels) + es_over_eb_db_;
    }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const double variance = noise_variance();
        if (noise_key_ && (variance != last_variance_ || nitems_written(0) == 0))
            add_item_tag(0, nitems_written(0), noise_key_, pmt::from_double(variance), alias_pmt());
        last_variance_ = variance;

        const size_t floats = 2 * static_cast<size_t>(items);
        noise_.add(static_cast<const float*>(inputs[0]), floats, std::sqrt(variance / 2), 0,
                   position_, static_cast<float*>(outputs[0]));
        position_ += floats;
        return items;
    }

private:
    const GaussianNoise noise_;
    const pmt::pmt_t noise_key_;
    const double es_over_eb_db_;
    std::atomic<double> esn0_db_;
    double last_variance_ = 0;
    /// Unlike nitems_written(), this goes on after a restart, so the noise does not repeat.
    uint64_t position_ = 0;
};

} // namespace

awgn_cc::sptr awgn_cc::make(double esn0_db, uint64_t seed, double information_bits,
                            const std::string& noise_tag)
{
    return gnuradio::make_block_sptr<awgn_cc_impl>(esn0_db, seed, information_bits, noise_tag);
}

} // namespace gr::nr_ldpc
