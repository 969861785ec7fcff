#pragma once

#include <numeric>
#include <vector>

namespace gr::nr_ldpc
{

/// So many consecutive numbers.
inline std::vector<int> counting(int first, int count)
{
    std::vector<int> numbers(count);
    std::iota(numbers.begin(), numbers.end(), first);
    return numbers;
}

} // namespace gr::nr_ldpc
