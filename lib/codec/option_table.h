// What each member of DecoderOptions allows. validated() and the Python bindings walk this table.
#pragma once

#include "codec/settings.h"

#include <gnuradio/nr_ldpc/code.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

namespace gr::nr_ldpc
{

template <typename T>
struct Between {
    T lowest, highest;
};
using OneOf = std::vector<std::string>;

template <typename Choices>
OneOf names_of(const Choices& choices)
{
    OneOf names;
    for (const auto& choice : choices)
        names.emplace_back(choice.first);
    return names;
}

/// Calls visit(name, member, allowed) for each option.
template <typename Visitor>
void for_each_option(Visitor visit)
{
    using Options = DecoderOptions;
    visit("schedule", &Options::schedule, names_of(named_orders));
    visit("iterations", &Options::iterations, Between<int>{1, Options::max_iterations});
    visit("gamma", &Options::gamma, Between<double>{0, 1});
    visit("arithmetic", &Options::arithmetic, names_of(named_arithmetics));
    visit("granularity", &Options::granularity, OneOf{"layer", "check"});
    visit("early_stop", &Options::early_stop, Between<bool>{false, true});
    visit("llr_scale", &Options::llr_scale, Between<double>{1e-36, 1e36});
    visit("positive_bit", &Options::positive_bit, Between<int>{0, 1});
    visit("threads", &Options::threads, Between<int>{1, Options::max_threads});
    visit("crc", &Options::crc, OneOf{"16", "24A", "24B"});
    visit("priorities", &Options::priorities, OneOf{"exact", "mean-field"});
    visit("prior_ratio", &Options::prior_ratio, Between<double>{1e-9, 1e9});
    visit("beta", &Options::beta, Between<double>{0, 1});
    visit("retries", &Options::retries, Between<int>{0, Options::max_retries});
    visit("osd", &Options::osd, Between<int>{0, Options::max_osd});
    visit("false_alarm", &Options::false_alarm, Between<double>{1e-30, 1});
}

/// Throws if these options cannot decode this code.
NR_LDPC_CORE_API void require_fit(const Code& code, const DecoderOptions& options);

} // namespace gr::nr_ldpc
