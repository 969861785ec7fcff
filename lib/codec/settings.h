#pragma once

#include "code/crc.h"
#include "schedule/order.h"

#include <gnuradio/nr_ldpc/decoder_options.h>

namespace gr::nr_ldpc
{

enum class Arithmetic { fast, min_sum, automatic, exact };

inline constexpr std::pair<const char*, Arithmetic> named_arithmetics[] = {
    {"fast", Arithmetic::fast},
    {"min-sum", Arithmetic::min_sum},
    {"auto", Arithmetic::automatic},
    {"exact", Arithmetic::exact}};

/// DecoderOptions as typed values. Nothing behind this reads a name.
struct Settings {
    /// `options` must have been validated().
    explicit Settings(const DecoderOptions& options);

    /// For those that act on `ok`: one in 65,536 frames of noise has a good CRC16.
    void guard_short_crc() { trusts_crc = crc && crc->length() > 16; }

    ScheduleSettings schedule;
    Arithmetic arithmetic;
    bool by_check, mean_field, early_stop;
    double prior_ratio, beta;
    std::optional<double> llr_scale;
    /// Turns the user's LLRs into the paper's, where positive means bit 0.
    float sign;
    const Crc* crc;
    int retries;
    /// Whether the CRC alone passes a first attempt that reaches the iteration limit.
    bool trusts_crc = true;
};

} // namespace gr::nr_ldpc
