#include "framing/marking.h"

#include "base/require.h"
#include "matrix/matrix.h"

#include <algorithm>
#include <cctype>

namespace gr::nr_ldpc
{
namespace
{

using Bits = std::vector<uint8_t>;

Bits from_hexadecimal(const char* name, const std::string& text)
{
    Bits bits;
    for (const char digit : text.substr(2)) {
        if (std::isxdigit(static_cast<unsigned char>(digit)) == 0)
            refuse(name, "='", text, "' is not allowed: only hexadecimal digits may follow 0x");
        for (int bit = 3; bit >= 0; --bit)
            bits.push_back(std::stoi(std::string(1, digit), nullptr, 16) >> bit & 1);
    }
    return bits;
}

/// A shift register's output. Each bit is the sum of those at `taps` in the start, moved along.
Bits continued(Bits start, const std::vector<size_t>& taps)
{
    const size_t stages = start.size(), period = (size_t{1} << stages) - 1;
    for (size_t first = 0; start.size() < period; ++first) {
        uint8_t sum = 0;
        for (const size_t tap : taps)
            sum ^= start[first + tap];
        start.push_back(sum);
    }
    return start;
}

/// CCSDS 131.0-B, 9.3. The telecommand codes of 231.0-B have the second too.
Bits named_marker(const Code& code, const std::string& given)
{
    const std::string name =
        require_choice("marker", given, {"ccsds", "ccsds-32", "ccsds-64", "0x..."});
    const bool is_short = name == "ccsds" ? code.rate() >= 0.85 : name == "ccsds-32";
    return from_hexadecimal("marker", is_short ? "0x1ACFFC1D" : "0x034776C7272895B0");
}

/// CCSDS 131.0-B, 10.4, and 231.0-B, 6.2.
Bits named_randomiser(const Code& code, const std::string& given)
{
    const std::string name = require_choice(
        "randomiser", given, {"ccsds", "ccsds-255", "ccsds-131071", "ccsds-tc", "none", "0x..."});
    const bool is_telecommand = code.matrix() && code.matrix()->source.rfind("ccsds-tc", 0) == 0;
    if (name == "none")
        return {0};
    if (name == "ccsds-131071")
        return continued({0, 0, 0, 1, 1, 1, 0, 0, 0, 1, 1, 1, 0, 0, 0, 1, 1}, {0, 14});
    if (name == "ccsds-tc" || (name == "ccsds" && is_telecommand))
        return continued(Bits(8, 1), {0, 1, 2, 3, 4, 6});
    return continued(Bits(8, 1), {0, 3, 5, 7});
}

template <typename Named>
Bits bits_of(const char* name, const BitPattern& pattern, const Code& code, Named named)
{
    if (const auto* text = std::get_if<std::string>(&pattern))
        return text->rfind("0x", 0) == 0 ? from_hexadecimal(name, *text) : named(code, *text);
    for (const int bit : std::get<Bits>(pattern))
        if (bit > 1)
            refuse(name, " holds ", bit, ", which is not allowed: a bit is 0 or 1");
    return std::get<Bits>(pattern);
}

} // namespace

Marking::Marking(const Code& code, const BitPattern& given_marker,
                 const BitPattern& given_randomiser)
    : marker(bits_of("marker", given_marker, code, named_marker))
{
    if (marker.size() < 8 || marker.size() > 1024)
        refuse("a marker of ", marker.size(), " bits is not allowed: it must have from 8 to 1024");
    const Bits cycle = bits_of("randomiser", given_randomiser, code, named_randomiser);
    if (cycle.empty())
        refuse("a randomiser without bits is not allowed: for none, give 'none'");
    for (int bit = 0; bit < code.n(); ++bit)
        randomiser.push_back(cycle[bit % cycle.size()]);
}

} // namespace gr::nr_ldpc
