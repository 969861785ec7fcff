#pragma once

#include <algorithm>

namespace gr::nr_ldpc::burst
{

/// How far from the middle one the parabola through three evenly spaced values peaks.
inline double peak_offset(double before, double middle, double after)
{
    const double curvature = 2 * middle - before - after;
    return curvature > 0 ? std::clamp((after - before) / (2 * curvature), -0.5, 0.5) : 0;
}

} // namespace gr::nr_ldpc::burst
