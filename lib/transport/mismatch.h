#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace gr::nr_ldpc
{

/// The summed magnitude of the LLRs that contradict `bits`. The likeliest codeword has the least.
inline double mismatch(const uint8_t* bits, const float* llr, size_t count, int positive_bit)
{
    double sum = 0;
    for (size_t i = 0; i < count; ++i)
        if (bits[i] == positive_bit ? llr[i] < 0 : llr[i] > 0)
            sum += std::min(std::abs(llr[i]), 1e30F);
    return sum;
}

} // namespace gr::nr_ldpc
