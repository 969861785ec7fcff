#include <gnuradio/nr_ldpc/shared_air.h>

#include "base/require.h"
#include "blocks/runtime/at_work.h"
#include "modem/noise.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <atomic>
#include <cmath>
#include <thread>

namespace gr::nr_ldpc
{
namespace
{

class shared_air_impl final : public shared_air
{
public:
    shared_air_impl(int transmitters, double sample_rate, double variance, uint64_t seed,
                    const std::string& length_tag)
        : shared_air("nr_ldpc_shared_air",
                     io_signature::make(transmitters, transmitters, sizeof(gr_complex)),
                     io_signature::make(1, 1, sizeof(gr_complex))),
          sample_rate_(require_range("sample_rate", sample_rate, 1.0, 1e10)),
          length_key_(pmt::intern(length_tag)), noise_(seed), left_(transmitters)
    {
        set_noise_variance(variance);
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_noise_variance(double variance) override
    {
        sigma_ =
            static_cast<float>(std::sqrt(require_range("noise_variance", variance, 0.0, 1e30) / 2));
    }

    bool start() override
    {
        std::fill(left_.begin(), left_.end(), 0);
        due_ = 0;
        last_call_ = Clock::now();
        return true;
    }

    void forecast(int, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), 0);
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const AtWork at_work;
        long count = std::min<long>(room, samples_due());
        bool has_ended = true;
        for (size_t port = 0; port < left_.size(); ++port) {
            const buffer_reader_sptr reader = detail()->input(port);
            const bool is_over = reader->done() && reader->items_available() == 0;
            has_ended &= is_over;
            if (is_over)
                left_[port] = 0;
            else if (left_[port] == 0 && available[port] > 0)
                left_[port] = burst_length(port, available[port]);
            if (left_[port] > 0)
                count = std::min({count, left_[port], long{available[port]}});
        }
        if (has_ended)
            return WORK_DONE;
        if (count == 0) {
            // The scheduler has no timer to wake a block by.
            std::this_thread::sleep_for(step / 4);
            return 0;
        }
        auto* const air = static_cast<gr_complex*>(outputs[0]);
        std::fill_n(air, count, 0);
        for (size_t port = 0; port < left_.size(); ++port) {
            if (left_[port] == 0)
                continue;
            std::transform(air, air + count, static_cast<const gr_complex*>(inputs[port]), air,
                           std::plus<>());
            left_[port] -= count;
            consume(static_cast<int>(port), static_cast<int>(count));
        }
        auto* const parts = reinterpret_cast<float*>(air);
        noise_.add(parts, 2 * count, sigma_, 0, position_, parts);
        position_ += 2 * count;
        due_ -= static_cast<double>(count);
        return static_cast<int>(count);
    }

private:
    using Clock = std::chrono::steady_clock;
    /// Shorter steps would mostly wake threads.
    static constexpr std::chrono::microseconds step{2000};
    /// In seconds. A flowgraph that falls further behind does not make up for it in a rush.
    static constexpr double most_owed = 0.1;

    long samples_due()
    {
        if (const Clock::time_point now = Clock::now(); now - last_call_ >= step) {
            const std::chrono::duration<double> passed = now - std::exchange(last_call_, now);
            due_ = std::min(due_ + passed.count() * sample_rate_, 1 + most_owed * sample_rate_);
        }
        return static_cast<long>(due_);
    }

    /// Samples without a tag go out as they come.
    long burst_length(size_t port, int available)
    {
        get_tags_in_window(tags_, port, 0, 1, length_key_);
        return tags_.empty() || !pmt::is_integer(tags_[0].value)
                   ? available
                   : std::max(1L, pmt::to_long(tags_[0].value));
    }

    const double sample_rate_;
    const pmt::pmt_t length_key_;
    const GaussianNoise noise_;
    std::atomic<float> sigma_{0};
    /// For each transmitter, what is left of its burst.
    std::vector<long> left_;
    std::vector<tag_t> tags_;
    uint64_t position_ = 0;
    double due_ = 0;
    Clock::time_point last_call_;
};

} // namespace

shared_air::sptr shared_air::make(int transmitters, double sample_rate, double noise_variance,
                                  uint64_t seed, const std::string& length_tag)
{
    return gnuradio::make_block_sptr<shared_air_impl>(
        require_range("transmitters", transmitters, 1, 64), sample_rate, noise_variance, seed,
        length_tag);
}

} // namespace gr::nr_ldpc
