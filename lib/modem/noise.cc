// Each block of noise is a table of 32 rows and 16 columns, whatever the vector's width.
// Philox4x32-7 (Salmon et al., SC 2011) turns a column's number into a state, from which the
// cheaper xoshiro128+ (Blackman and Vigna, 2021) runs down the column. The transform of Box and
// Muller then makes each pair of rows Gaussian. Nothing branches, and any block can be had without
// the others.
#include "kernels/target.h"

#include "modem/noise.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modem/noise.cc"
#include <hwy/foreach_target.h>

#include "modem/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE::modem
{
namespace
{

constexpr size_t block_size = 32 * max_lanes;

HWY_INLINE Words word(uint64_t value) { return hn::Set(du, static_cast<uint32_t>(value)); }

HWY_INLINE Words high_product(Words a, Words factor)
{
    const auto even = hn::MulEven(a, factor);
    const auto odd = hn::MulEven(hn::Shuffle2301(a), factor);
    return hn::OddEven(hn::BitCast(du, odd), hn::Shuffle2301(hn::BitCast(du, even)));
}

HWY_INLINE void philox(uint64_t key, Words* x)
{
    const Words factors[2] = {word(0xD2511F53), word(0xCD9E8D57)};
    for (uint64_t round = 0; round < 7; ++round) {
        const Words first = high_product(x[2], factors[1]) ^ x[1];
        const Words third = high_product(x[0], factors[0]) ^ x[3];
        x[1] = x[2] * factors[1];
        x[3] = x[0] * factors[0];
        x[0] = first ^ word(key + round * 0x9E3779B9);
        x[2] = third ^ word((key >> 32) + round * 0xBB67AE85);
    }
}

HWY_INLINE Words xoshiro(Words* x)
{
    const Words result = x[0] + x[3], shifted = hn::ShiftLeft<9>(x[1]);
    x[2] = x[2] ^ x[0];
    x[3] = x[3] ^ x[1];
    x[1] = x[1] ^ x[2];
    x[0] = x[0] ^ x[3];
    x[2] = x[2] ^ shifted;
    x[3] = hn::RotateRight<21>(x[3]);
    return result;
}

HWY_INLINE Floats to_floats(Words value) { return hn::ConvertTo(df, hn::BitCast(di, value)); }

/// From 39 bits: 31 of the first word, and the lowest 8 of the second.
HWY_INLINE Floats uniform(Words first, Words second)
{
    return to_floats(hn::ShiftRight<1>(first)) * all(0x1p-31F) +
           (to_floats(second & word(0xFF)) + all(0.5F)) * all(0x1p-39F);
}

/// The second word's top 22 bits give an angle within 45 degrees of an axis, and two more the axis.
HWY_INLINE void turn(Floats length, Words second, Floats& x, Floats& y)
{
    constexpr float quarter_pi = 0.78539816F;
    const Floats angle =
        to_floats((second & word(~0x3FFU)) | word(0x200)) * all(quarter_pi * 0x1p-31F);
    const Floats square = angle * angle;
    length = length ^ hn::BitCast(df, hn::ShiftLeft<22>(second & word(0x200)));
    const Floats along = length * polynomial(square, 1.0F, -1.0F / 2, 1.0F / 24, -1.0F / 720);
    const Floats across =
        length * angle * polynomial(square, 1.0F, -1.0F / 6, 1.0F / 120, -1.0F / 5040);
    const auto swapped = hn::RebindMask(df, hn::TestBit(second, word(0x100)));
    x = hn::IfThenElse(swapped, across, along);
    y = hn::IfThenElse(swapped, along, across);
}

/// At least the first `count` values of a block. Short loops let the CPU overlap their long chains.
void fill(uint64_t seed, uint64_t stream, uint64_t block, size_t count, float* noise)
{
    HWY_ALIGN uint32_t words[block_size];
    const uint64_t counter = block * max_lanes;
    for (size_t column = 0; column < max_lanes; column += lanes) {
        Words state[4] = {word(counter + column) + hn::Iota(du, 0), word(counter >> 32),
                          word(stream), word(stream >> 32)};
        philox(seed, state);
        for (size_t rows = 0; rows < count; rows += 2 * max_lanes) {
            const Words first = xoshiro(state), second = xoshiro(state);
            hn::Store(uniform(first, second), df, noise + rows + column);
            hn::Store(second, du, words + rows + column);
        }
    }
    for (size_t rows = 0; rows < count; rows += 2 * max_lanes)
        for (size_t i = rows; i < rows + max_lanes; i += lanes)
            hn::Store(logarithm(hn::Load(df, noise + i)) * all(-2), df, noise + i);
    for (size_t rows = 0; rows < count; rows += 2 * max_lanes)
        for (size_t i = rows; i < rows + max_lanes; i += lanes) {
            Floats x, y;
            turn(hn::Sqrt(hn::Load(df, noise + i)), hn::Load(du, words + i), x, y);
            hn::Store(x, df, noise + i);
            hn::Store(y, df, noise + i + max_lanes);
        }
}

} // namespace

void add_noise(uint64_t seed, const float* input, size_t count, float sigma, uint64_t stream,
               uint64_t first, float* output)
{
    HWY_ALIGN float noise[block_size];
    for (size_t done = 0; done < count;) {
        const size_t skipped = (first + done) % block_size;
        const size_t length = std::min(count - done, block_size - skipped);
        fill(seed, stream, (first + done) / block_size, skipped + length, noise);
        const float* next = noise + skipped;
        const size_t end = done + length;
        for (; done + lanes <= end; done += lanes, next += lanes)
            hn::StoreU(hn::LoadU(df, input + done) + all(sigma) * hn::LoadU(df, next), df,
                       output + done);
        for (; done < end; ++done)
            output[done] = input[done] + sigma * *next++;
    }
}

} // namespace gr::nr_ldpc::HWY_NAMESPACE::modem
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{

GaussianNoise::GaussianNoise(uint64_t seed)
    : seed_(seed), add_(NR_LDPC_FOR_ACTIVE_TARGET(modem::add_noise))
{
}

void GaussianNoise::add(const float* input, size_t count, float sigma, uint64_t stream,
                        uint64_t first, float* output) const
{
    add_(seed_, input, count, sigma, stream, first, output);
}

} // namespace gr::nr_ldpc
#endif
