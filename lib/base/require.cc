#include "base/require.h"

#include <cctype>

namespace gr::nr_ldpc
{
namespace
{

std::string folded(std::string text)
{
    for (char& letter : text)
        letter = letter == '_' ? '-' : std::tolower(static_cast<unsigned char>(letter));
    return text;
}

} // namespace

std::string require_choice(const char* name, const std::string& value,
                           const std::vector<std::string>& choices)
{
    std::string listing;
    for (const std::string& choice : choices) {
        if (folded(choice) == folded(value))
            return choice;
        listing += (listing.empty() ? "" : ", ") + choice;
    }
    refuse(name, "='", value, "' is not allowed: it must be one of ", listing);
}

} // namespace gr::nr_ldpc
