#include <gnuradio/nr_ldpc/modem.h>

#include "base/require.h"
#include "modem/axis_mapper.h"
#include "modem/constellation.h"

#include <algorithm>
#include <cstring>
#include <vector>

namespace gr::nr_ldpc
{
namespace
{

using Symbol = std::complex<float>;

/// Indexed by a symbol's bits, the first one lowest.
std::vector<Symbol> points_of(const Constellation& constellation)
{
    const int qm = constellation.qm;
    const int axis_bits = std::max(1, qm / 2);
    std::vector<Symbol> points;
    for (int label = 0; label < 1 << qm; ++label) {
        int axes[2] = {};
        for (int bit = 0; bit < qm; ++bit)
            axes[bit % 2] |= (label >> bit & 1) << bit / 2;
        points.emplace_back(constellation.step * axis_level(axes[0], axis_bits),
                            constellation.step * axis_level(axes[qm == 1 ? 0 : 1], axis_bits));
    }
    return points;
}

void require_bits(const uint8_t* bits, size_t count)
{
    uint8_t seen = 0;
    for (size_t i = 0; i < count; ++i)
        seen |= bits[i];
    if (seen > 1)
        refuse("bits holds ", +*std::max_element(bits, bits + count),
               ", which is not allowed: a bit is 0 or 1");
}

template <int Qm>
void look_up(const Symbol* points, const uint8_t* bits, size_t symbols, Symbol* output)
{
    for (size_t i = 0; i < symbols; ++i, bits += Qm) {
        size_t label = 0;
        for (int bit = 0; bit < Qm; ++bit)
            label |= size_t{bits[bit]} << bit;
        std::memcpy(output + i, points + label, sizeof(Symbol));
    }
}

std::vector<Symbol> with_first_bit_lowest(const Points& points, int qm)
{
    std::vector<Symbol> reordered(points.size());
    for (size_t index = 0; index < points.size(); ++index) {
        size_t label = 0;
        for (int bit = 0; bit < qm; ++bit)
            label = label << 1 | (index >> bit & 1);
        reordered[label] = points[index];
    }
    return reordered;
}

} // namespace

struct Modulator::Impl {
    explicit Impl(const Constellation& named)
        : qm(named.qm), turns(named.turns), map_axes(qm <= 2 ? axis_mapper() : nullptr),
          points(named.rings.empty() ? points_of(named) : with_first_bit_lowest(named.rings, qm))
    {
    }

    explicit Impl(const Points& listed)
        : qm(bits_per_point(listed)), points(with_first_bit_lowest(listed, qm))
    {
    }

    int qm;
    bool turns = false;
    /// Where each bit has an axis to itself, or both.
    AxisMapper map_axes = nullptr;
    std::vector<Symbol> points;
};

Modulator::Modulator(const std::string& modulation)
    : impl_(std::make_shared<Impl>(Constellation(modulation)))
{
}

Modulator::Modulator(const Points& points) : impl_(std::make_shared<Impl>(points)) {}

int Modulator::qm() const { return impl_->qm; }

void Modulator::modulate(const uint8_t* bits, size_t symbols, Symbol* output,
                         uint64_t first_symbol) const
{
    constexpr decltype(&look_up<1>) by_qm[max_point_bits] = {
        look_up<1>, look_up<2>, look_up<3>, look_up<4>,  look_up<5>,  look_up<6>,
        look_up<7>, look_up<8>, look_up<9>, look_up<10>, look_up<11>, look_up<12>};
    require_bits(bits, symbols * qm());
    size_t done = 0;
    if (impl_->map_axes)
        done = impl_->map_axes(bits, symbols * qm(), 2 / qm(), impl_->points[0].real(),
                               reinterpret_cast<float*>(output)) /
               qm();
    by_qm[qm() - 1](impl_->points.data(), bits + done * qm(), symbols - done, output + done);
    if (impl_->turns)
        for (size_t i = 1 - first_symbol % 2; i < symbols; i += 2)
            output[i] = {-output[i].imag(), output[i].real()};
}

} // namespace gr::nr_ldpc
