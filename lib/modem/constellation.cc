#include "modem/constellation.h"

#include "base/require.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{

namespace
{

/// EN 302 307-1, 5.4. A point lies on one of the rings, at an angle in 48ths of a turn.
struct RingLayout {
    std::vector<int> rings, angles;
};

const RingLayout psk8{{0, 0, 0, 0, 0, 0, 0, 0}, {6, 0, 24, -18, 12, -6, 18, -12}};
const RingLayout apsk16{{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0},
                        {6, -6, 18, -18, 2, -2, 22, -22, 10, -10, 14, -14, 6, -6, 18, -18}};
const RingLayout apsk32{{1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2,
                         1, 0, 1, 0, 1, 0, 1, 0, 2, 2, 2, 2, 2, 2, 2, 2},
                        {6, 10, -6, -10, 18, 14, -18, -14, 3, 9, -6, -12, 18, 12, -21, -15,
                         2, 6,  -2, -6,  22, 18, -22, -18, 0, 6, -3, -9,  21, 15, 24,  -18}};

struct NamedRings {
    const char* name;
    const RingLayout* layout;
    /// Relative to the innermost.
    double radii[3];
};

constexpr NamedRings named_rings[] = {{"8PSK", &psk8, {1}},
                                      {"16APSK-2/3", &apsk16, {1, 3.15}},
                                      {"16APSK-3/4", &apsk16, {1, 2.85}},
                                      {"16APSK-4/5", &apsk16, {1, 2.75}},
                                      {"16APSK-5/6", &apsk16, {1, 2.70}},
                                      {"16APSK-8/9", &apsk16, {1, 2.60}},
                                      {"16APSK-9/10", &apsk16, {1, 2.57}},
                                      {"32APSK-3/4", &apsk32, {1, 2.84, 5.27}},
                                      {"32APSK-4/5", &apsk32, {1, 2.72, 4.87}},
                                      {"32APSK-5/6", &apsk32, {1, 2.64, 4.64}},
                                      {"32APSK-8/9", &apsk32, {1, 2.54, 4.33}},
                                      {"32APSK-9/10", &apsk32, {1, 2.53, 4.30}}};

Points at_unit_power(const NamedRings& named)
{
    constexpr double radians_per_step = 3.14159265358979323846 / 24;
    const auto& [rings, angles] = *named.layout;
    double power = 0;
    for (const int ring : rings)
        power += named.radii[ring] * named.radii[ring] / static_cast<double>(rings.size());
    Points points;
    for (size_t index = 0; index < rings.size(); ++index)
        points.emplace_back(std::polar(named.radii[rings[index]] / std::sqrt(power),
                                       angles[index] * radians_per_step));
    return points;
}

} // namespace

Constellation::Constellation(const std::string& modulation)
{
    std::vector<std::string> names = {"pi/2-BPSK", "BPSK",   "QPSK",   "16QAM",
                                      "64QAM",     "256QAM", "1024QAM"};
    const auto grids = static_cast<int>(names.size());
    for (const NamedRings& named : named_rings)
        names.emplace_back(named.name);
    name = require_choice("modulation", modulation, names);
    const int index = std::find(names.begin(), names.end(), name) - names.begin();
    if (index >= grids)
        rings = at_unit_power(named_rings[index - grids]);
    qm = rings.empty() ? std::max(1, 2 * (index - 1)) : bits_per_point(rings);
    turns = index == 0;
    step = std::sqrt(qm == 1 ? 0.5 : 1.5 / ((1 << qm) - 1));
}

int bits_per_point(const Points& points)
{
    for (const std::complex<float>& point : points)
        if (!(std::abs(point) <= 1e6F))
            refuse("a point at ", point, " is not allowed: its magnitude must be at most 1e6");
    for (int bits = 1; bits <= max_point_bits; ++bits)
        if (points.size() == size_t{1} << bits)
            return bits;
    refuse("a constellation of ", points.size(),
           " points is not allowed: it must have 2, 4, 8 and so on, up to ", 1 << max_point_bits);
}

int bits_per_symbol(const std::string& modulation) { return Constellation(modulation).qm; }

std::string modulation_name(const std::string& modulation)
{
    return Constellation(modulation).name;
}

} // namespace gr::nr_ldpc
