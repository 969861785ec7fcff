#include <gnuradio/nr_ldpc/error_rate_sink.h>

#include "blocks/framing.h"

#include <bitset>
#include <cmath>
#include <cstring>
#include <iostream>
#include <mutex>

namespace gr::nr_ldpc
{
namespace
{

double ratio_or_nan(uint64_t part, uint64_t whole)
{
    return whole == 0 ? NAN : static_cast<double>(part) / static_cast<double>(whole);
}

class error_rate_sink_impl final : public error_rate_sink
{
public:
    error_rate_sink_impl(int k, bool packed, bool verbose)
        : gr::sync_block("nr_ldpc_error_rate", io_signature::make(2, 2, 1),
                         io_signature::make(0, 0, 0)),
          k_(require_range("k", k, 1, 1 << 24)), length_(frame_items("k", k, packed)),
          packed_(packed), verbose_(verbose)
    {
        set_output_multiple(length_);
    }

    ErrorCounts counts() const override
    {
        const std::lock_guard lock(mutex_);
        return counts_;
    }

    void reset() override
    {
        const std::lock_guard lock(mutex_);
        counts_ = {};
    }

    bool stop() override
    {
        const ErrorCounts total = counts();
        if (verbose_)
            std::cout << joined(alias(), ": ", total.frames, " frames, ", total.block_errors,
                                " block errors, BLER ", total.bler(), ", BER ", total.ber(),
                                ", mean iterations ", total.mean_iterations(), "\n")
                      << std::flush;
        return true;
    }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star&) override
    {
        get_tags_in_window(tags_, 1, 0, items);
        auto tag = tags_.begin();
        const uint64_t first = nitems_read(1);
        const std::lock_guard lock(mutex_);
        for (int start = 0; start < items; start += length_) {
            const uint64_t errors = bit_errors(static_cast<const uint8_t*>(inputs[0]) + start,
                                               static_cast<const uint8_t*>(inputs[1]) + start);
            counts_.frames += 1;
            counts_.bits += k_;
            counts_.bit_errors += errors;
            counts_.squared_bit_errors += errors * errors;
            counts_.block_errors += errors > 0;

            bool passed = false, failed = false;
            for (; tag != tags_.end() && tag->offset < first + start + length_; ++tag) {
                if (tag->key == ok_key_)
                    (tag->value == pmt::PMT_T ? passed : failed) = true;
                if (tag->key == iterations_key_ && pmt::is_integer(tag->value)) {
                    counts_.iterations += pmt::to_long(tag->value);
                    counts_.iteration_tags += 1;
                }
            }
            counts_.undetected_errors += errors > 0 && passed && !failed;
        }
        return items;
    }

private:
    int bit_errors(const uint8_t* sent, const uint8_t* decoded) const
    {
        int errors = 0;
        if (std::memcmp(sent, decoded, length_) == 0)
            return errors;
        for (int i = 0; i < length_; ++i)
            errors +=
                packed_ ? std::bitset<8>(sent[i] ^ decoded[i]).count() : sent[i] != decoded[i];
        return errors;
    }

    const int k_, length_;
    const bool packed_, verbose_;
    const pmt::pmt_t ok_key_ = pmt::intern("ok"), iterations_key_ = pmt::intern("iterations");
    mutable std::mutex mutex_;
    ErrorCounts counts_;
    std::vector<tag_t> tags_;
};

} // namespace

double ErrorCounts::ber() const { return ratio_or_nan(bit_errors, bits); }
double ErrorCounts::bler() const { return ratio_or_nan(block_errors, frames); }
double ErrorCounts::mean_iterations() const { return ratio_or_nan(iterations, iteration_tags); }

error_rate_sink::sptr error_rate_sink::make(int k, bool packed, bool verbose)
{
    return gnuradio::make_block_sptr<error_rate_sink_impl>(k, packed, verbose);
}

} // namespace gr::nr_ldpc
