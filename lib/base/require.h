// Argument checks whose messages name the parameter, its value and what is allowed.
#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace gr::nr_ldpc
{

template <typename... Parts>
std::string joined(const Parts&... parts)
{
    std::ostringstream text;
    (text << ... << parts);
    return text.str();
}

template <typename... Parts>
[[noreturn]] void refuse(const Parts&... parts)
{
    throw std::invalid_argument(joined(parts...));
}

/// NaN fails too.
template <typename T>
T require_range(const char* name, T value, T lowest, T highest)
{
    if (!(value >= lowest && value <= highest))
        refuse(name, "=", value, " is not allowed: it must be from ", lowest, " to ", highest);
    return value;
}

/// The choice that `value` spells, ignoring case and taking '_' for '-'.
NR_LDPC_CORE_API std::string require_choice(const char* name, const std::string& value,
                                            const std::vector<std::string>& choices);

} // namespace gr::nr_ldpc
