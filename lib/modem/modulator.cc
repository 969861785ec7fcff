#include <gnuradio/nr_ldpc/modem.h>

#include "code/require.h"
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

} // namespace

struct Modulator::Impl {
    explicit Impl(const std::string& modulation)
        : constellation(modulation), points(points_of(constellation))
    {
    }

    Constellation constellation;
    std::vector<Symbol> points;
};

Modulator::Modulator(const std::string& modulation) : impl_(std::make_shared<Impl>(modulation)) {}

void Modulator::modulate(const uint8_t* bits, size_t symbols, Symbol* output,
                         uint64_t first_symbol) const
{
    constexpr decltype(&look_up<1>) by_axis_bits[] = {look_up<1>, look_up<2>, look_up<4>,
                                                      look_up<6>, look_up<8>, look_up<10>};
    const int qm = impl_->constellation.qm;
    require_bits(bits, symbols * qm);
    by_axis_bits[qm / 2](impl_->points.data(), bits, symbols, output);
    if (impl_->constellation.turns)
        for (size_t i = 1 - first_symbol % 2; i < symbols; i += 2)
            output[i] = {-output[i].imag(), output[i].real()};
}

} // namespace gr::nr_ldpc
