#pragma once

#include "burst/dsp/sample.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc::burst
{

/// Without the tests for infinity that keep std::complex's own product from being vectorised.
template <typename T>
std::complex<T> product(std::complex<T> left, std::complex<T> right)
{
    return {left.real() * right.real() - left.imag() * right.imag(),
            left.real() * right.imag() + left.imag() * right.real()};
}

/// How far from the middle one the parabola through three evenly spaced values peaks.
inline double peak_offset(double before, double middle, double after)
{
    const double curvature = 2 * middle - before - after;
    return curvature > 0 ? std::clamp((after - before) / (2 * curvature), -0.5, 0.5) : 0;
}

/// The value that `share` of the others lie below.
inline float quantile(std::vector<float> values, double share)
{
    const auto place = values.begin() + static_cast<int>(share * values.size());
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

/// -300 for silence, so that every figure is finite.
inline double decibels(double power) { return 10 * std::log10(std::max(power, 1e-30)); }

/// I and Q in turn.
inline const float* parts(const Sample* samples) { return reinterpret_cast<const float*>(samples); }
inline float* parts(Sample* samples) { return reinterpret_cast<float*>(samples); }

} // namespace gr::nr_ldpc::burst
