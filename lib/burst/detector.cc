// The preamble is correlated in pieces so short that the carrier hardly turns within one. The sum
// of their powers bounds the coherent sum at any carrier offset, so it rules out most positions
// cheaply and loses none.
#include "burst/detector.h"

#include "burst/numerics.h"

#include <algorithm>
#include <array>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int piece_symbols = 16;
constexpr int pieces = preamble_symbols / piece_symbols;
constexpr double frequency_step = 1.0 / 384;
constexpr int steps_each_way = 9;
constexpr int frequencies = 2 * steps_each_way + 1;
// Noise passes this a few times in a million samples, and each time costs one failed header.
constexpr float threshold = 14;
constexpr int peak_search_samples = 16;
constexpr size_t batch = 256;

struct Tables {
    Tables()
    {
        for (int index = 0; index < preamble_symbols; ++index)
            preamble[index] = reference_symbol(index);
        for (int piece = 0; piece < pieces; ++piece)
            for (int bin = 0; bin < frequencies; ++bin)
                turns[bin][piece] = std::polar(1.0, -two_pi * (bin - steps_each_way) *
                                                        frequency_step * piece_symbols * piece);
    }

    std::array<float, preamble_symbols> preamble;
    std::array<std::array<Sample, pieces>, frequencies> turns;
};

const Tables& tables()
{
    static const Tables all;
    return all;
}

Detection correlate(const Sample* samples, size_t position)
{
    const Tables& table = tables();
    std::array<Sample, pieces> sums{};
    float energy = 0;
    for (int piece = 0; piece < pieces; ++piece) {
        Sample sum;
        float piece_energy = 0;
        for (int index = piece * piece_symbols; index < (piece + 1) * piece_symbols; ++index) {
            const Sample sample = samples[position + 2 * index];
            sum += sample * table.preamble[index];
            piece_energy += std::norm(sample);
        }
        sums[piece] = sum;
        energy += piece_energy;
    }
    Detection best{static_cast<double>(position), 0, 0};
    for (int bin = 0; bin < frequencies && energy > 0; ++bin) {
        Sample total;
        for (int piece = 0; piece < pieces; ++piece)
            total += product(sums[piece], table.turns[bin][piece]);
        if (const float strength = std::norm(total) / energy; strength > best.strength)
            best = {best.position, (bin - steps_each_way) * frequency_step, strength};
    }
    return best;
}

/// For each of `count` positions, how far the bound exceeds the threshold, times the energy.
std::array<float, batch> margins(const Sample* samples, size_t count)
{
    const Tables& table = tables();
    const float* parts = reinterpret_cast<const float*>(samples);
    std::array<float, 2 * batch> totals{};
    for (int first = 0; first < preamble_symbols; first += piece_symbols) {
        for (size_t part = 0; part < 2 * count; ++part) {
            float sum = 0;
            for (int index = 0; index < piece_symbols; ++index)
                sum += table.preamble[first + index] * parts[part + 4 * (first + index)];
            totals[part] += sum * sum;
        }
    }
    // Running sums of energy over every second sample.
    constexpr int window = 2 * preamble_symbols;
    std::array<double, batch + window> energy{};
    for (size_t index = 2; index < count + window; ++index)
        energy[index] = energy[index - 2] + std::norm(samples[index - 2]);

    std::array<float, batch> result{};
    for (size_t index = 0; index < count; ++index)
        result[index] = pieces * (totals[2 * index] + totals[2 * index + 1]) -
                        threshold * static_cast<float>(energy[index + window] - energy[index]);
    return result;
}

Detection strongest_from(const Sample* samples, size_t first)
{
    std::array<Detection, peak_search_samples + 2> all;
    for (size_t index = 0; index < all.size(); ++index)
        all[index] = correlate(samples, first + index - 1);
    const auto* peak = std::max_element(all.begin() + 1, all.end() - 1,
                                        [](const Detection& left, const Detection& right) {
                                            return left.strength < right.strength;
                                        });
    const double offset = peak_offset(std::sqrt(peak[-1].strength), std::sqrt(peak->strength),
                                      std::sqrt(peak[1].strength));
    return {peak->position + offset, peak->frequency, peak->strength};
}

} // namespace

std::optional<Detection> find_preamble(const Sample* samples, size_t begin, size_t end)
{
    for (; begin < end; begin += batch) {
        const size_t count = std::min(batch, end - begin);
        const auto margin = margins(samples + begin, count);
        for (size_t index = 0; index < count; ++index)
            if (margin[index] > 0 && correlate(samples, begin + index).strength > threshold)
                return strongest_from(samples, begin + index);
    }
    return {};
}

} // namespace gr::nr_ldpc::burst
