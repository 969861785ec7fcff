#pragma once

#include "blocks/hints/level_hints.h"
#include "blocks/runtime/framing.h"

#include <cmath>

namespace gr::nr_ldpc
{

/// The noise level of a channel block, and its setters.
template <typename Block>
class NoisyBlock : public StreamBlock<Block>
{
public:
    double esn0_db() const override { return esn0_db_; }
    double ebn0_db() const override { return esn0_db_ - es_over_eb_db_; }
    double noise_variance() const override { return symbol_power_ * std::pow(10, -esn0_db_ / 10); }

    void set_esn0_db(double decibels) override { esn0_db_ = require_snr("esn0_db", decibels); }
    void set_ebn0_db(double decibels) override
    {
        esn0_db_ = require_snr("ebn0_db", decibels) + es_over_eb_db_;
    }

protected:
    NoisyBlock(double esn0_db, double information_bits, double symbol_power)
        : es_over_eb_db_(
              10 * std::log10(require_range("information_bits", information_bits, 1e-9, 1e9))),
          symbol_power_(require_range("symbol_power", symbol_power, 1e-24, 1e24)),
          esn0_db_(require_snr("esn0_db", esn0_db)), power_hint_(symbol_power)
    {
        for (int port = 0; port < this->output_signature()->max_streams(); ++port)
            this->set_min_output_buffer(port, roomy_buffer);
    }

    const gr_complex* watched(const void* input, int items)
    {
        const auto* symbols = static_cast<const gr_complex*>(input);
        // Without noise, no level is wrong.
        if (std::isfinite(esn0_db_.load()))
            power_hint_.observe(symbols, items, *this->d_logger);
        return symbols;
    }

private:
    static double require_snr(const char* name, double decibels)
    {
        if (!(decibels >= -100))
            refuse(name, "=", decibels, " is not allowed: it must be -100 or more");
        return decibels;
    }

    const double es_over_eb_db_, symbol_power_;
    std::atomic<double> esn0_db_;
    PowerHint power_hint_;
};

} // namespace gr::nr_ldpc
