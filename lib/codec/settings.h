#pragma once

#include "code/crc.h"
#include "kernels/float_rule.h"
#include "policy/results.h"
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

    int crc_bits() const { return crc ? crc->length() : 0; }
    /// Whether the CRC alone passes a first attempt that reaches the iteration limit. One in 65,536
    /// frames of noise has a good CRC16.
    bool trusts_crc() const { return crc_bits() > 16; }
    double allowed_false_alarm() const
    {
        return false_alarm.value_or(crc ? 1.0 / (1 << crc_bits())
                                        : policy::false_alarm_without_crc);
    }

    ScheduleSettings schedule;
    Arithmetic arithmetic;
    /// For Arithmetic::exact.
    FloatRule float_rule;
    bool by_check, mean_field, early_stop;
    double prior_ratio, beta;
    std::optional<double> llr_scale;
    /// Turns the user's LLRs into the paper's, where positive means bit 0.
    float sign;
    const Crc* crc;
    int retries, osd;
    std::optional<double> false_alarm;
};

} // namespace gr::nr_ldpc
