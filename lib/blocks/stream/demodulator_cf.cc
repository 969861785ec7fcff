#include <gnuradio/nr_ldpc/demodulator_cf.h>

#include "blocks/hints/level_hints.h"
#include "blocks/runtime/at_work.h"
#include "blocks/runtime/framing.h"
#include "blocks/runtime/packet_stage.h"

#include <atomic>
#include <utility>

namespace gr::nr_ldpc
{
namespace
{

class demodulator_cf_impl final : public StreamBlock<demodulator_cf>
{
public:
    demodulator_cf_impl(const Demodulator& demodulator, double power, double variance,
                        const std::string& noise_tag, const std::string& length_tag)
        : gr::sync_interpolator("nr_ldpc_demodulator",
                                io_signature::makev(1, 2, {sizeof(gr_complex), sizeof(float)}),
                                io_signature::make(1, 1, sizeof(float)), demodulator.qm()),
          demodulator_(demodulator), noise_key_(optional_key(noise_tag)),
          length_key_(optional_key(length_tag)), variance_hint_(power)
    {
        demodulator_cf_impl::set_noise_variance(variance);
        set_tag_propagation_policy(TPP_DONT);
        // A packet may pass through with its length unchanged, so this does not wait for the key.
        leave_room_for_output(*this, roomy_packet);
        // GNU Radio's usual buffer would wake both threads several times for each long frame.
        constexpr long roomy_stream = 1 << 16;
        leave_room_for_input(*this,
                             length_key_ ? roomy_packet / demodulator.qm() + 1 : roomy_stream);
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
        const AtWork at_work;
        // The largest constellations take microseconds for a symbol, and stop() must not wait.
        const size_t qm = interpolation(), most = size_t{1} << (24 - qm);
        const size_t symbols = std::min(items / qm, most);
        const auto* received = static_cast<const gr_complex*>(inputs[0]);
        const auto* variances = inputs.size() > 1 ? static_cast<const float*>(inputs[1]) : nullptr;
        auto* llr = static_cast<float*>(outputs[0]);
        if (variances)
            check_variances(variances, symbols);

        size_t done = 0;
        const auto demodulate_until = [&](size_t end) {
            const uint64_t number = nitems_read(0) + done - packet_start_;
            if (!variances && qm > 4 && variance_ == 1)
                variance_hint_.observe(received + done, end - done, *d_logger);
            if (variances)
                demodulator_.demodulate_each(received + done, end - done, variances + done,
                                             llr + done * qm, number);
            else
                demodulator_.demodulate(received + done, end - done, variance_, llr + done * qm,
                                        number);
            done = end;
        };
        for (tag_t& tag : input().tags(static_cast<int>(symbols))) {
            if (tag.key == noise_key_) {
                demodulate_until(tag.offset);
                follow(tag.value);
            } else if (tag.key == length_key_) {
                demodulate_until(tag.offset);
                packet_start_ = nitems_read(0) + tag.offset;
                // What is no length passes unchanged, for the next block to refuse.
                if (const int64_t length = packet_length(tag.value))
                    tag.value = pmt::from_long(static_cast<long>(length * qm));
            }
            tag.offset = nitems_written(0) + tag.offset * qm;
            add_item_tag(0, tag);
        }
        demodulate_until(symbols);
        return static_cast<int>(symbols * qm);
    }

private:
    void begin_stream() override { packet_start_ = 0; }

    void check_variances(const float* variances, size_t count)
    {
        if (warned_of_input_)
            return;
        const float* wrong =
            std::find_if(variances, variances + count, [](float value) { return !(value >= 0); });
        if ((warned_of_input_ = wrong != variances + count))
            d_logger->warn("erasing symbols whose noise variance is not 0 or more, such as {:g}",
                           *wrong);
    }

    void follow(const pmt::pmt_t& value)
    {
        if ((pmt::is_real(value) || pmt::is_integer(value)) && pmt::to_double(value) >= 0)
            variance_ = pmt::to_double(value);
        else if (!std::exchange(warned_of_tag_, true))
            d_logger->warn("ignoring noise tags that are not numbers of 0 or more, such as {:.40s}",
                           pmt::write_string(value));
    }

    const Demodulator demodulator_;
    const pmt::pmt_t noise_key_, length_key_;
    std::atomic<double> variance_{0};
    DefaultVarianceHint variance_hint_;
    uint64_t packet_start_ = 0;
    bool warned_of_tag_ = false, warned_of_input_ = false;
};

} // namespace

demodulator_cf::sptr demodulator_cf::make(const std::string& modulation, double noise_variance,
                                          const std::string& method, const std::string& noise_tag,
                                          const std::string& length_tag)
{
    return gnuradio::make_block_sptr<demodulator_cf_impl>(Demodulator(modulation, method), 1,
                                                          noise_variance, noise_tag, length_tag);
}

demodulator_cf::sptr demodulator_cf::make_for_points(const Points& points, double noise_variance,
                                                     const std::string& method,
                                                     const std::string& noise_tag,
                                                     const std::string& length_tag)
{
    double power = 0;
    for (const gr_complex point : points)
        power += std::norm(point) / static_cast<double>(points.size());
    return gnuradio::make_block_sptr<demodulator_cf_impl>(Demodulator(points, method), power,
                                                          noise_variance, noise_tag, length_tag);
}

} // namespace gr::nr_ldpc
