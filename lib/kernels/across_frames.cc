#include "kernels/across_frames.h"
#include "kernels/target.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/across_frames.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

#include "kernels/check_update-inl.h"
#include "kernels/transpose-inl.h"

using Step = AcrossFrames::Step;

HWY_INLINE Values bit_at(const AcrossFrames& batch, ptrdiff_t position)
{
    return hn::Load(values, batch.bits.data() + position * lanes);
}

template <CheckRule rule, bool is_first, int fixed>
struct Across {
    HWY_FLATTEN static void run(AcrossFrames& batch, const Step& step)
    {
        const int degree = fixed > 0 ? fixed : step.degree;
        int8_t* const bits = batch.bits.data();
        int8_t* messages = batch.messages.data() + ptrdiff_t{step.first_edge} * lanes;
        const uint32_t* places = batch.places.data() + step.first_edge;
        const int8_t* own = bits + ptrdiff_t{step.own} * lanes;
        const ptrdiff_t own_step = step.own_step * lanes;
        for (int left = step.checks; left > 0; --left) {
            update_checks<rule, is_first, fixed>(
                degree, hn::Load(values, own), messages,
                [&](ptrdiff_t edge) { return bits + places[edge]; },
                [&](ptrdiff_t edge, Values posterior)
                    HWY_ATTR { hn::Store(posterior, values, bits + places[edge]); });
            places += degree;
            messages += degree * lanes;
            own += own_step;
        }
    }
};

void load_frames(AcrossFrames& batch, const int8_t* const* channels, int first)
{
    const Graph& graph = batch.graph;
    // Behind the sent and the shared bits nothing changes.
    std::memset(batch.bits.data(), 0, static_cast<size_t>(first) * lanes);
    rows_to_lanes(channels, first, std::max(graph.sent_end, graph.shared_bits()),
                  batch.bits.data());
}

template <int fixed>
struct AcrossTest {
    HWY_FLATTEN static Lanes run(const AcrossFrames& batch, const Step& step, Lanes among,
                                 int margin)
    {
        const int degree = fixed > 0 ? fixed : step.degree;
        const int8_t* const bits = batch.bits.data();
        const uint32_t* places = batch.places.data() + step.first_edge;
        Values failing = hn::Zero(values);
        for (int left = step.checks; left > 0; --left, places += degree) {
            failing = hn::Or(failing, faults<fixed>(degree, margin, [&](ptrdiff_t edge) {
                                 return bits + places[edge];
                             }));
            if (left % 16 == 0 && (among & ~negative_lanes(failing)) == 0)
                break;
        }
        return negative_lanes(failing);
    }
};

Lanes believing_lanes(const AcrossFrames& batch, const Layer& layer)
{
    // The even and the odd lanes add up apart, in 16 bits.
    constexpr hn::ScalableTag<int16_t> sums;
    auto even = hn::Set(sums, -witness_limit), odd = even;
    for (int check = 0; check < std::min(batch.graph.z, witness_checks); ++check) {
        const auto bit = [&](int edge) HWY_ATTR {
            return bit_at(batch, batch.graph.position(layer, edge, check));
        };
        Values parity = hn::Zero(values);
        for (int edge = 0; edge < layer.shared_degree(); ++edge)
            parity = hn::Xor(parity, bit(edge));
        const Values received = bit(layer.shared_degree());
        const auto agreement = hn::BitCast(
            sums, hn::IfThenElse(hn::Lt(parity, hn::Zero(values)), hn::Neg(received), received));
        even = hn::Add(even, hn::ShiftRight<8>(hn::ShiftLeft<8>(agreement)));
        odd = hn::Add(odd, hn::ShiftRight<8>(agreement));
    }
    constexpr Lanes odd_lanes = 0xAAAAAAAAAAAAAAAA;
    return ~((negative_lanes(hn::BitCast(values, even)) & odd_lanes) >> 1 |
             (negative_lanes(hn::BitCast(values, odd)) & odd_lanes));
}

HWY_FLATTEN Lanes capture_messages(AcrossFrames& batch, Lanes among)
{
    const int k = batch.graph.k;
    const auto wanted = hn::LoadMaskBits(values, reinterpret_cast<const uint8_t*>(&among));
    Magnitudes weakest = constant(1), crc[3] = {constant(0), constant(0), constant(0)};
    int8_t* captured = batch.captured.data();
    const int8_t* const bits = batch.bits.data();
    const uint32_t* const places = batch.message_places.data();
    const auto take_byte = [&](ptrdiff_t first, int count) HWY_ATTR {
        Values byte = hn::Zero(values);
        HWY_UNROLL(8)
        for (int bit = count - 1; bit >= 0; --bit) {
            const Values value = hn::Load(values, bits + places[first + bit]);
            weakest = hn::Min(weakest, hn::BitCast(magnitudes, value));
            byte = hn::Sub(hn::Add(byte, byte),
                           hn::VecFromMask(values, hn::Lt(value, hn::Zero(values))));
        }
        hn::Store(hn::IfThenElse(wanted, byte, hn::Load(values, captured)), values, captured);
        captured += lanes;
        if (!batch.has_crc)
            return;
        // Zeros that fill the last byte leave a remainder of zero as it is.
        const Magnitudes index = hn::Xor(crc[0], hn::BitCast(magnitudes, byte));
        const Magnitudes low = hn::And(index, constant(15)), high = hn::ShiftRight<4>(index);
        HWY_UNROLL(3)
        for (int part = 0; part < 3; ++part) {
            const Magnitudes added = hn::Xor(look_up(batch.crc_tables[part][0], low),
                                             look_up(batch.crc_tables[part][1], high));
            crc[part] = part < 2 ? hn::Xor(crc[part + 1], added) : added;
        }
    };
    for (int first = 0; first + 8 <= k; first += 8)
        take_byte(first, 8);
    if (k % 8 != 0)
        take_byte(k - k % 8, k % 8);
    // Anything but zero is a fault.
    const Magnitudes wrong =
        hn::Or(hn::Or(crc[0], crc[1]), hn::Or(crc[2], hn::Xor(weakest, constant(1))));
    Values failing = hn::BitCast(values, hn::SaturatedAdd(wrong, constant(127)));
    for (const auto [begin, end] : batch.graph.known)
        for (int position = begin; position < end; ++position)
            failing = hn::Or(failing, bit_at(batch, position));
    return among & ~negative_lanes(failing);
}

/// Spreads packed bits to bytes, in vectors that are no longer than the message.
template <int step>
HWY_INLINE void spread_messages(const AcrossFrames& batch, Lanes among, uint8_t* const* targets)
{
    constexpr hn::CappedTag<uint8_t, step> tag;
    const ptrdiff_t k = batch.graph.k, pitch = batch.packed_pitch;
    const ptrdiff_t last = (k - step) / 8 * 8;
    const auto* const rows = reinterpret_cast<const uint8_t*>(batch.packed.data());
    for_each_lane(among, [&](int lane) HWY_ATTR {
        const uint8_t* const packed = rows + lane * pitch;
        uint8_t* const target = targets[lane];
        const auto spread = [&](ptrdiff_t first) HWY_ATTR {
            hn::StoreU(
                hn::IfThenElseZero(hn::LoadMaskBits(tag, packed + first / 8), hn::Set(tag, 1)), tag,
                target + first);
        };
        for (ptrdiff_t first = 0; first < last; first += step)
            spread(first);
        if (k >= step)
            spread(last);
        for (ptrdiff_t bit = k >= step ? last + step : 0; bit < k; ++bit)
            target[bit] = packed[bit / 8] >> bit % 8 & 1;
    });
}

HWY_FLATTEN void unload_messages(AcrossFrames& batch, Lanes among, uint8_t* const* targets)
{
    const int k = batch.graph.k;
    lanes_to_rows(batch.captured.data(), (k + 7) / 8, batch.packed.data(), batch.packed_pitch);
    if (k >= lanes)
        spread_messages<lanes>(batch, among, targets);
    else
        spread_messages<16>(batch, among, targets);
}

const AcrossFrames::Kernels across_table = {
    lanes,           KernelChoice<Across>::of, test_of<AcrossTest>, load_frames,
    believing_lanes, capture_messages,         unload_messages};

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{
namespace
{

uint8_t mirrored(uint32_t byte)
{
    uint8_t result = 0;
    for (int bit = 0; bit < 8; ++bit)
        result |= (byte >> bit & 1) << (7 - bit);
    return result;
}

} // namespace

int AcrossFrames::lanes_on(Target target)
{
    return NR_LDPC_FOR_TARGET(target, across_table)->lanes;
}

AcrossFrames::AcrossFrames(const Graph& given, const Crc* crc, Target target)
    : graph(given), kernels(*NR_LDPC_FOR_TARGET(target, across_table)),
      packed_pitch(static_cast<int>(round_up((graph.k + 7) / 8, 16) + 16)), has_crc(crc)
{
    const size_t lanes = kernels.lanes;
    // Behind the overrun of a transposition lies the bit for checks that have none of their own.
    const int certain = graph.bits() + 16;
    for (const Layer& layer : graph.layers) {
        const int degree = layer.shared_degree();
        steps.push_back({kernels.updates(degree), kernels.test(degree), degree, layer.checks,
                         static_cast<int>(places.size()),
                         layer.owns_last ? layer.edges.back().column * graph.z : certain,
                         layer.owns_last});
        for (int check = 0; check < layer.checks; ++check)
            for (int edge = 0; edge < degree; ++edge)
                places.push_back(graph.position(layer, edge, check) * lanes);
    }
    for (int bit = 0; bit < graph.k; ++bit)
        message_places.push_back(graph.message_position(bit) * lanes);
    bits.resize((certain + 1) * lanes);
    std::fill_n(&bits[certain * lanes], lanes, known_zero);
    messages.resize(places.size() * lanes);
    captured.resize(packed_pitch * lanes);
    packed.resize(packed_pitch * lanes);

    // Bytes are packed from their lowest bit here, so the whole CRC is mirrored.
    for (int half = 0; crc && half < 2; ++half) {
        for (int value = 0; value < 16; ++value) {
            const uint8_t byte = mirrored(value << 4 * half);
            const uint32_t state = crc->parity(&byte, 8) << (24 - crc->length());
            for (int part = 0; part < 3; ++part)
                crc_tables[part][half][value] = mirrored(state >> (16 - 8 * part));
        }
    }
}

void AcrossFrames::posteriors_of(int lane, int8_t* target) const
{
    const int8_t* source = &bits[lane];
    const int step = kernels.lanes;
    for (int position = 0, end = graph.shared_bits(); position < end; ++position, source += step)
        target[position] = *source;
}

} // namespace gr::nr_ldpc
#endif
