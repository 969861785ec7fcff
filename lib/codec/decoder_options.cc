#include <gnuradio/nr_ldpc/decoder_options.h>

#include "base/require.h"
#include "codec/option_table.h"
#include "codec/ordered_statistics.h"
#include "codec/settings.h"
#include "matrix/matrix.h"
#include "policy/results.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

void require_exact(const DecoderOptions& options, const std::string& setting)
{
    if (options.arithmetic != "exact")
        refuse(setting, " is not allowed with arithmetic='", options.arithmetic,
               "': it needs arithmetic='exact'");
}

void check_min_sum(const MinSum& rule)
{
    require_range("scale", rule.scale, 1.0 / FloatRule::scale_steps, 1.0);
    require_range("offset", rule.offset, 0.0, 1e6);
    if (!rule.word_lengths)
        return;
    const auto [step, llr_bits, message_bits, posterior_bits] = *rule.word_lengths;
    require_range("step", step, 1e-6, 1e6);
    require_range("posterior_bits", posterior_bits, 2, FloatRule::most_bits);
    require_range("llr_bits", llr_bits, 2, posterior_bits);
    require_range("message_bits", message_bits, 2, posterior_bits);
    if (std::abs(std::remainder(rule.offset / step, 1.0)) > 1e-6)
        refuse("offset=", rule.offset, " is not allowed: it must be a multiple of step=", step);
}

/// Returns what messages call the arithmetic.
std::string check_own_arithmetic(DecoderOptions& options)
{
    std::string name = "MinSum";
    if (const auto* min_sum = std::get_if<MinSum>(&options.check_rule)) {
        check_min_sum(*min_sum);
    } else if (const auto* own = std::get_if<OwnCheckRule>(&options.check_rule)) {
        name = own->name;
        if (!own->update)
            refuse("the check rule ", name, " is not allowed: it has no function");
    } else {
        return joined("'", options.arithmetic, "'");
    }
    options.arithmetic = "exact";
    const auto* schedule = std::get_if<std::string>(&options.schedule);
    const bool is_by_edge = schedule && *schedule == "rd-rbp";
    if (is_by_edge || options.granularity == "check")
        refuse(is_by_edge ? "schedule='rd-rbp'" : "granularity='check'",
               " is not allowed with arithmetic=", name, ": it needs arithmetic='exact'");
    return name;
}

template <typename T>
void check_option(const char* name, T value, Between<T> allowed)
{
    require_range(name, value, allowed.lowest, allowed.highest);
}

void check_option(const char* name, std::string& value, const OneOf& allowed)
{
    value = require_choice(name, value, allowed);
}

void check_option(const char* name, Schedule& schedule, const OneOf& allowed)
{
    if (auto* text = std::get_if<std::string>(&schedule))
        return check_option(name, *text, allowed);
    if (const auto* own = std::get_if<OwnSchedule>(&schedule)) {
        if (!own->choose)
            refuse("the schedule ", own->name, " is not allowed: it has no function");
        return;
    }
    const size_t length = std::get<std::vector<int>>(schedule).size();
    if (length < 1 || length > DecoderOptions::max_listed_layers)
        refuse("schedule of ", length, " layers is not allowed: it must list from 1 to ",
               DecoderOptions::max_listed_layers);
}

template <typename T, typename Allowed>
void check_option(const char* name, std::optional<T>& value, const Allowed& allowed)
{
    if (value)
        check_option(name, *value, allowed);
}

template <typename Enum, size_t count>
Enum enumerator(const std::pair<const char*, Enum> (&choices)[count], const std::string& name)
{
    const auto is_named = [&](const auto& choice) { return name == choice.first; };
    return std::find_if(choices, choices + count, is_named)->second;
}

} // namespace

Settings::Settings(const DecoderOptions& options)
    : schedule{Order::listed, options.iterations, options.gamma},
      arithmetic(enumerator(named_arithmetics, options.arithmetic)), float_rule(options.check_rule),
      by_check(options.granularity == "check"), mean_field(options.priorities == "mean-field"),
      early_stop(options.early_stop), prior_ratio(options.prior_ratio), beta(options.beta),
      llr_scale(options.llr_scale), sign(options.positive_bit == 1 ? -1 : 1),
      crc(options.crc ? &Crc::named(*options.crc) : nullptr), retries(options.retries),
      osd(options.osd), false_alarm(options.false_alarm)
{
    if (const auto* name = std::get_if<std::string>(&options.schedule))
        schedule.order = enumerator(named_orders, *name);
    else if (const auto* layers = std::get_if<std::vector<int>>(&options.schedule))
        schedule.listed = *layers;
    else
        schedule = {Order::own, options.iterations, 0, {}, std::get<OwnSchedule>(options.schedule)};
}

DecoderOptions validated(DecoderOptions options)
{
    const int limit = options.iterations;
    if (limit == 0)
        options.iterations = policy::iterations_on_5g;
    for_each_option([&](const char* name, auto member, const auto& allowed) {
        check_option(name, options.*member, allowed);
    });
    options.iterations = limit;
    const std::string arithmetic = check_own_arithmetic(options);
    const auto* named = std::get_if<std::string>(&options.schedule);
    const std::string schedule = named ? *named : "";
    if (schedule == "flooding" || schedule == "rd-rbp")
        require_exact(options, joined("schedule='", schedule, "'"));
    if (options.priorities == "exact")
        require_exact(options, "priorities='exact'");
    if (options.prior_ratio != 1)
        require_exact(options, joined("prior_ratio=", options.prior_ratio));
    for (const auto& [name, count] : {std::pair{"retries", options.retries}, {"osd", options.osd}})
        if (count > 0 && options.arithmetic == "exact")
            refuse(name, "=", count, " is not allowed with arithmetic=", arithmetic,
                   ": it needs fast, min-sum or auto");
    if (options.granularity == "check") {
        require_exact(options, "granularity='check'");
        if (schedule != "dyn-ebp" && schedule != "dyn-pebp")
            refuse("granularity='check' is not allowed with this schedule: it needs dyn-ebp or "
                   "dyn-pebp");
        if (options.priorities == "mean-field")
            refuse("priorities='mean-field' is not allowed with granularity='check': it ranks "
                   "whole layers");
    }
    return options;
}

DecoderOptions validated(DecoderOptions options, const Code& code)
{
    if (options.iterations == 0)
        options.iterations = default_iterations(code);
    options = validated(std::move(options));
    const bool fits = code.matrix() ? OrderedStatistics::fits(code.matrix()->format.graph)
                                    : code.k() <= DecoderOptions::max_osd_k;
    if (options.osd > 0 && !fits)
        refuse("osd=", options.osd, " is not allowed for k=", code.k(), ", n=", code.n(),
               ": the search takes codes with k up to ", DecoderOptions::max_osd_k,
               " and matrices of up to ", DecoderOptions::max_osd_columns, " columns");
    return options;
}

int default_iterations(const Code& code)
{
    if (!code.matrix())
        return policy::iterations_on_5g;
    return code.n() < policy::least_n_for_slow_waterfall ? policy::iterations_on_short_matrix
                                                         : policy::iterations_on_long_matrix;
}

} // namespace gr::nr_ldpc
