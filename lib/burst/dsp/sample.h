#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::nr_ldpc::burst
{

using Sample = std::complex<float>;

constexpr double two_pi = 6.283185307179586;

} // namespace gr::nr_ldpc::burst
