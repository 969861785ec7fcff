#include "kernels/bit_program.h"
#include "kernels/target.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/bit_program.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE
{
namespace
{

namespace hn = hwy::HWY_NAMESPACE;

template <int frames, int most_bytes>
HWY_INLINE void run_step(BitProgram::Step step, const BitProgram::Term* terms, uint8_t* workspace,
                         size_t stride)
{
    constexpr hn::CappedTag<uint8_t, most_bytes> octets;
    constexpr hn::Repartition<uint16_t, decltype(octets)> pairs;
    for (int byte = 0; byte < step.bytes; byte += hn::MaxLanes(octets)) {
        hn::Vec<decltype(octets)> sums[frames];
        for (auto& sum : sums)
            sum = hn::Zero(octets);
        for (int term = 0; term < step.terms; ++term) {
            const int shift = terms[term].shift;
            const uint8_t* source = workspace + terms[term].byte + byte;
            // x86 has no byte shifts. The mask drops what crosses between the bytes of a pair.
            const auto mask = hn::Set(octets, static_cast<uint8_t>(0xFF << shift));
            HWY_UNROLL(4)
            for (int frame = 0; frame < frames; ++frame, source += stride) {
                auto bits = hn::LoadU(octets, source);
                if (shift != 0) {
                    const auto next = hn::BitCast(pairs, hn::LoadU(octets, source + 1));
                    const auto high = hn::ShiftLeftSame(hn::BitCast(pairs, bits), shift);
                    const auto low = hn::ShiftRightSame(next, 8 - shift);
                    bits = hn::Or(hn::And(mask, hn::BitCast(octets, high)),
                                  hn::AndNot(mask, hn::BitCast(octets, low)));
                }
                sums[frame] = hn::Xor(sums[frame], bits);
            }
        }
        uint8_t* target = workspace + step.target_byte + byte;
        const int kept = byte == 0 ? 0xFF00 >> step.kept_bits & 0xFF : 0;
        HWY_UNROLL(4)
        for (int frame = 0; frame < frames; ++frame, target += stride) {
            const int first = kept == 0 ? 0 : (*target & kept) | (hn::GetLane(sums[frame]) & ~kept);
            hn::StoreU(sums[frame], octets, target);
            if (kept != 0)
                *target = static_cast<uint8_t>(first);
        }
    }
}

template <int frames>
void run_steps(const BitProgram& program, uint8_t* workspace, size_t stride)
{
    const BitProgram::Term* terms = program.terms.data();
    for (const BitProgram::Step step : program.steps) {
        if (step.bytes <= 16)
            run_step<frames, 16>(step, terms, workspace, stride);
        else if (step.bytes <= 32)
            run_step<frames, 32>(step, terms, workspace, stride);
        else
            run_step<frames, 64>(step, terms, workspace, stride);
        terms += step.terms;
    }
}

void run_program(const BitProgram& program, uint8_t* workspace, size_t stride, int frames)
{
    (frames == 1 ? run_steps<1> : run_steps<BitProgram::frames_at_once>)(program, workspace,
                                                                         stride);
}

} // namespace
} // namespace gr::nr_ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{

BitProgram::BitProgram() : run_(NR_LDPC_FOR_ACTIVE_TARGET(run_program)) {}

void BitProgram::add(const std::vector<int>& sources, int count, int target)
{
    // Reading a little early puts the result on the target's own byte boundaries.
    const int kept = target % 8;
    steps.push_back(
        {target / 8, kept, (kept + count + 7) / 8, static_cast<int32_t>(sources.size())});
    for (const int source : sources)
        terms.push_back({(source - kept) / 8, (source - kept) % 8});
}

} // namespace gr::nr_ldpc
#endif
