#include "base/table.h"

#include <locale>
#include <sstream>

namespace gr::nr_ldpc
{

std::vector<std::vector<double>> parse_table(const char* text)
{
    std::istringstream input(text);
    input.imbue(std::locale::classic());
    input >> std::noskipws;
    std::vector<std::vector<double>> rows(1);
    double value = 0;
    char separator = 0;
    while (input >> value >> separator) {
        rows.back().push_back(value);
        if (separator == '\n')
            rows.emplace_back();
    }
    rows.pop_back();
    return rows;
}

} // namespace gr::nr_ldpc
