#include <gnuradio/nr_ldpc/demodulator_cf.h>

#include "blocks/framing.h"

#include <gnuradio/nr_ldpc/modem.h>

#include <atomic>
#include <utility>

namespace gr::nr_ldpc
{
namespace
{

class demodulator_cf_impl final : public demodulator_cf
{
public:
    demodulator_cf_impl(const std::string& modulation, double variance, const std::string& method,
                        const std::string& noise_tag)
        : gr::sync_interpolator("nr_ldpc_demodulator", io_signature::make(1, 1, sizeof(gr_complex)),
                                io_signature::make(1, 1, sizeof(float)),
                                bits_per_symbol(modulation)),
          demodulator_(modulation, method), noise_key_(optional_key(noise_tag))
    {
        demodulator_cf_impl::set_noise_variance(variance);
    }

    double noise_variance() const override { return variance_; }

    void set_noise_variance(double variance) override
    {
        // The demodulator refuses a bad variance even for no symbols.
        demodulator_.demodulate(nullptr, 0, variance, nullptr);
        variance_ = variance;
    }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const size_t qm = interpolation(), symbols = items / qm;
        size_t done = 0;
        const auto demodulate_until = [&](size_t end) {
            demodulator_.demodulate(static_cast<const gr_complex*>(inputs[0]) + done, end - done,
                                    variance_, static_cast<float*>(outputs[0]) + done * qm,
                                    nitems_read(0) + done);
            done = end;
        };
        if (noise_key_)
            get_tags_in_window(tags_, 0, 0, symbols, noise_key_);
        for (const tag_t& tag : tags_) {
            demodulate_until(tag.offset - nitems_read(0));
            follow(tag.value);
        }
        demodulate_until(symbols);
        return items;
    }

private:
    void follow(const pmt::pmt_t& value)
    {
        if ((pmt::is_real(value) || pmt::is_integer(value)) && pmt::to_double(value) >= 0)
            variance_ = pmt::to_double(value);
        else if (!std::exchange(warned_, true))
            d_logger->warn("ignoring noise tags that are not numbers of 0 or more, such as {:.40s}",
                           pmt::write_string(value));
    }

    const Demodulator demodulator_;
    const pmt::pmt_t noise_key_;
    std::atomic<double> variance_{0};
    std::vector<tag_t> tags_;
    bool warned_ = false;
};

} // namespace

demodulator_cf::sptr demodulator_cf::make(const std::string& modulation, double noise_variance,
                                          const std::string& method, const std::string& noise_tag)
{
    return gnuradio::make_block_sptr<demodulator_cf_impl>(modulation, noise_variance, method,
                                                          noise_tag);
}

} // namespace gr::nr_ldpc
