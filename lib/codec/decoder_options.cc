#include <gnuradio/nr_ldpc/decoder_options.h>

#include "code/require.h"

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

/// The schedule's name, or "" for a list.
std::string validate_schedule(Schedule& schedule)
{
    if (auto* name = std::get_if<std::string>(&schedule))
        return *name = require_choice("schedule", *name,
                                      {"dyn-pebp", "dyn-ebp", "tuned", "quick", "low-degree", "lbp",
                                       "lphd", "channel", "flooding", "rd-rbp"});
    const size_t length = std::get<std::vector<int>>(schedule).size();
    if (length < 1 || length > DecoderOptions::max_listed_layers)
        refuse("schedule of ", length, " layers is not allowed: it must list from 1 to ",
               DecoderOptions::max_listed_layers);
    return "";
}

} // namespace

DecoderOptions validated(DecoderOptions options)
{
    const std::string schedule = validate_schedule(options.schedule);
    require_range("iterations", options.iterations, 1, DecoderOptions::max_iterations);
    require_range("gamma", options.gamma, 0.0, 1.0);
    options.arithmetic =
        require_choice("arithmetic", options.arithmetic, {"fast", "min-sum", "exact"});
    options.granularity = require_choice("granularity", options.granularity, {"layer", "check"});
    if (options.llr_scale)
        require_range("llr_scale", *options.llr_scale, 1e-36, 1e36);
    require_range("positive_bit", options.positive_bit, 0, 1);
    require_range("threads", options.threads, 1, DecoderOptions::max_threads);
    if (options.crc)
        options.crc = require_choice("crc", *options.crc, {"16", "24A", "24B"});
    if (options.priorities)
        options.priorities =
            require_choice("priorities", *options.priorities, {"exact", "mean-field"});
    require_range("prior_ratio", options.prior_ratio, 1e-9, 1e9);
    require_range("beta", options.beta, 0.0, 1.0);

    if (schedule == "flooding" || schedule == "rd-rbp")
        require_exact(options, joined("schedule='", schedule, "'"));
    if (options.priorities == "exact")
        require_exact(options, "priorities='exact'");
    if (options.prior_ratio != 1)
        require_exact(options, joined("prior_ratio=", options.prior_ratio));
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

} // namespace gr::nr_ldpc
