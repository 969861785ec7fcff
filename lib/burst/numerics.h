#pragma once

#include <algorithm>
#include <complex>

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

} // namespace gr::nr_ldpc::burst
