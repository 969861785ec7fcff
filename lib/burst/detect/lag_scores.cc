#include "kernels/target.h"

#include "burst/detect/lag_scores.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "burst/detect/lag_scores.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::burst::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
namespace
{

constexpr hn::ScalableTag<int16_t> d16;
constexpr size_t words = hn::MaxLanes(d16);
using Words = hn::Vec<decltype(d16)>;

constexpr int lags = 12, quick_lags = 4;
// The high half of a product is then about 128, and the sum of 128 of them fits 16 bits.
constexpr float unit = 2896;
// Noise scores about 29 for each lag. Beyond these, its gamma distribution has 0.2% left.
constexpr int16_t thorough_threshold = 700, quick_threshold = 380;

constexpr size_t span = 2 * size_t{preamble_symbols}, together = 4 * words;
constexpr size_t row = max_scored_positions + span + 64;
// Four products in a row have eight patterns of signs, up to the sign of the first. Forming all
// eight sums once leaves a quarter of the additions for each position.
constexpr int patterns = 8;

/// The places in the table of sums that one lag adds, and those that it subtracts.
using Terms = std::array<std::vector<int>, 2>;

std::array<Terms, lags> terms_of_lags()
{
    std::array<Terms, lags> all;
    for (int lag = 1; lag <= lags; ++lag) {
        const auto differs = [lag](int index) {
            return reference_symbol(index) != reference_symbol(index + lag);
        };
        for (int first = 0; first + 3 + lag < preamble_symbols; first += 4) {
            int pattern = 0;
            for (int next = 1; next < 4; ++next)
                pattern |= (differs(first + next) != differs(first)) << (next - 1);
            all[lag - 1][differs(first)].push_back(pattern * row + 2 * first);
        }
    }
    return all;
}

HWY_INLINE Words load(const int16_t* values) { return hn::LoadU(d16, values); }

/// Adds the square of the correlation of `products` to each score.
HWY_INLINE void add_squares(const int16_t* products, const Terms& terms, size_t count,
                            int16_t* scores)
{
    HWY_ALIGN int16_t sums[patterns * row];
    for (size_t place = 0; place < count + span; place += words) {
        const Words a = load(products + place), b = load(products + place + 2),
                    c = load(products + place + 4), d = load(products + place + 6);
        const Words front[] = {a + b, a - b}, same = c + d, opposed = c - d;
        HWY_UNROLL(2)
        for (int second = 0; second < 2; ++second) {
            int16_t* target = sums + second * row + place;
            hn::Store(front[second] + same, d16, target);
            hn::Store(front[second] - opposed, d16, target + 2 * row);
            hn::Store(front[second] + opposed, d16, target + 4 * row);
            hn::Store(front[second] - same, d16, target + 6 * row);
        }
    }
    for (size_t place = 0; place < count; place += together) {
        Words totals[] = {hn::Zero(d16), hn::Zero(d16), hn::Zero(d16), hn::Zero(d16)};
        for (const int term : terms[0]) {
            HWY_UNROLL(4)
            for (int vector = 0; vector < 4; ++vector)
                totals[vector] += load(sums + term + place + vector * words);
        }
        for (const int term : terms[1]) {
            HWY_UNROLL(4)
            for (int vector = 0; vector < 4; ++vector)
                totals[vector] -= load(sums + term + place + vector * words);
        }
        HWY_UNROLL(4)
        for (int vector = 0; vector < 4; ++vector) {
            int16_t* score = scores + place + vector * words;
            const Words square = hn::MulHigh(totals[vector], totals[vector]);
            hn::Store(hn::SaturatedAdd(load(score), square), d16, score);
        }
    }
}

} // namespace

std::vector<int> score_positions(const Sample* samples, size_t count, bool thorough)
{
    static const auto terms = terms_of_lags();
    const int16_t score_threshold = thorough ? thorough_threshold : quick_threshold;
    const size_t padded = (count + together - 1) / together * together;
    HWY_ALIGN int16_t real[row] = {}, imag[row] = {}, scores[max_scored_positions] = {};
    for (size_t index = 0; index < count + span; ++index) {
        real[index] = static_cast<int16_t>(static_cast<int>(unit * samples[index].real()));
        imag[index] = static_cast<int16_t>(static_cast<int>(unit * samples[index].imag()));
    }
    HWY_ALIGN int16_t along[row], across[row];
    for (int lag = 1; lag <= (thorough ? lags : quick_lags); ++lag) {
        for (size_t place = 0; place <= padded + span; place += words) {
            const Words a = load(real + place), b = load(imag + place),
                        c = load(real + place + 2 * lag), d = load(imag + place + 2 * lag);
            hn::Store(hn::MulHigh(a, c) + hn::MulHigh(b, d), d16, along + place);
            hn::Store(hn::MulHigh(a, d) - hn::MulHigh(b, c), d16, across + place);
        }
        add_squares(along, terms[lag - 1], padded, scores);
        add_squares(across, terms[lag - 1], padded, scores);
    }
    std::vector<int> starts;
    for (size_t first = 0; first < count; first += words)
        if (!hn::AllFalse(d16, load(scores + first) > hn::Set(d16, score_threshold)))
            for (size_t place = first; place < std::min(count, first + words); ++place)
                if (scores[place] > score_threshold)
                    starts.push_back(static_cast<int>(place));
    return starts;
}

} // namespace gr::nr_ldpc::burst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc::burst
{

std::vector<int> likely_starts(const Sample* samples, size_t count, bool thorough)
{
    return NR_LDPC_FOR_ACTIVE_TARGET(score_positions)(samples, count, thorough);
}

} // namespace gr::nr_ldpc::burst
#endif
