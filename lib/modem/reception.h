#pragma once

#include "modem/constellation.h"

namespace gr::nr_ldpc
{

/// What one call of a demodulator is given.
struct Reception {
    const std::complex<float>* symbols;
    size_t count;
    /// One for each symbol, or null if all have `variance`.
    const float* variances;
    float variance;
    uint64_t first_symbol;
};

using PointLlrs = void (*)(const Points& points, int qm, bool exact, const Reception& reception,
                           float* llr);

/// The demodulator of any constellation, for the vector target in use.
PointLlrs point_llrs_kernel();

} // namespace gr::nr_ldpc
