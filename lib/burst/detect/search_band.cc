#include "burst/detect/search_band.h"

#include "burst/dsp/numerics.h"
#include "burst/dsp/pulses.h"
#include "burst/dsp/vector_math.h"

#include <array>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int search_filter_reach = 6;
// The gain of so many samples follows from their power and that of as many on each side.
constexpr int gain_block = 16;
static_assert(SearchBand::history >= gain_block + search_filter_reach);

std::array<float, preamble_symbols> preamble_values()
{
    std::array<float, preamble_symbols> values{};
    for (int index = 0; index < preamble_symbols; ++index)
        values[index] = reference_symbol(index);
    return values;
}

} // namespace

SearchBand::SearchBand(double centre, double width) : centre_(centre), width_(width) {}

void SearchBand::advance(const Stream<Sample>& input)
{
    static const std::vector<float> taps = root_raised_cosine(search_filter_reach);
    constexpr int margin = gain_block + search_filter_reach;
    const int64_t first = samples_.end() - margin;
    const int64_t blocks = (input.end() - margin - samples_.end()) / gain_block;
    if (blocks <= 0)
        return;

    centred_.resize(blocks * gain_block + 2 * margin);
    rotate(input.at(first), centred_.size(), -centre_ / 2, std::fmod(-centre_ / 2 * first, 1),
           centred_.data());
    filtered_.assign((blocks + 2) * gain_block, Sample());
    add_filtered(centred_.data(), taps, filtered_.size(), filtered_.data());

    energies_.resize(blocks + 2);
    for (size_t block = 0; block < energies_.size(); ++block)
        energies_[block] = energy_of(&filtered_[block * gain_block], gain_block);
    Sample* output = samples_.extend(blocks * gain_block);
    for (int64_t block = 1; block <= blocks; ++block) {
        const float energy = energies_[block - 1] + energies_[block] + energies_[block + 1];
        const float gain = energy > 1e-30F ? std::sqrt(3 * gain_block / energy) : 0;
        for (int index = 0; index < gain_block; ++index)
            *output++ = filtered_[block * gain_block + index] * gain;
    }
}

Detection SearchBand::correlate(int64_t position, Fft& fft) const
{
    static const auto preamble = preamble_values();
    const Sample* samples = samples_.at(position);
    for (int index = 0; index < preamble_symbols; ++index)
        fft.input()[index] = samples[2 * index] * preamble[index];
    const float energy = energy_of(fft.input(), preamble_symbols);
    const Sample* bins = fft.transform();

    const int size = fft.size(), reach = static_cast<int>(std::ceil(width_ / 2 * size)) + 1;
    int best = 0;
    float most = 0;
    for (int bin = -reach; bin <= reach; ++bin) {
        if (const float power = std::norm(bins[bin < 0 ? bin + size : bin]); power > most) {
            most = power;
            best = bin;
        }
    }
    return {static_cast<double>(position), centre_ + 1.0 * best / size,
            energy > 0 ? most / energy : 0};
}

} // namespace gr::nr_ldpc::burst
