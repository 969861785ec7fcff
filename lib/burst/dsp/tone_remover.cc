#include "burst/dsp/tone_remover.h"

#include "burst/dsp/numerics.h"
#include "burst/dsp/smoothing.h"
#include "burst/dsp/spectral_lines.h"
#include "burst/dsp/vector_math.h"

#include <volk/volk.h>

#include <numeric>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int longest_piece = 16384;
constexpr int max_tones = 8;
// A bin of signal or noise is this far above its level once in 10^7.
constexpr float line_ratio = 16;
// A tone's amplitude counts as constant over this many samples.
constexpr int tone_stretch = 32;

std::vector<Sums> sums_of_stretches(const std::vector<Sample>& samples)
{
    std::vector<Sums> stretches;
    for (size_t first = 0; first < samples.size(); first += tone_stretch) {
        const size_t count = std::min<size_t>(tone_stretch, samples.size() - first);
        const Complex sum = std::accumulate(&samples[first], &samples[first] + count, Sample());
        // Only the power near the tone counts, so that a better fit stands out from it.
        stretches.push_back({sum, std::norm(sum) / count, static_cast<double>(count)});
    }
    return stretches;
}

/// The least size of 4, 5 or 6 times a power of two that holds so many samples. The short ones are
/// all powers of two, since a size must be a multiple of BandLevels::parts.
int fft_size_for(int count)
{
    int size = 8 * BandLevels::parts;
    while (size < count)
        size *= 2;
    for (const int eighths : {5, 6})
        if (count > 512 && count <= size / 8 * eighths)
            return size / 8 * eighths;
    return size;
}

} // namespace

ToneRemover::ToneRemover()
{
    for (int count = 1; count <= longest_piece; count = fft_size_for(count) + 1)
        Fft::prepare(fft_size_for(count));
}

std::optional<double> ToneRemover::strongest_tone(const Sample* samples, int count)
{
    const int size = fft_size_for(count);
    Fft& fft = ffts_.try_emplace(size, size).first->second;
    std::fill(std::copy_n(samples, count, fft.input()), fft.input() + size, Sample());
    fft.transform();
    const std::vector<float>& powers = fft.powers();
    uint32_t peak = 0;
    volk_32f_index_max_32u(&peak, powers.data(), size);
    if (!(powers[peak] > line_ratio * BandLevels(powers).around(peak)))
        return {};
    return 1.0 * peak / size;
}

void ToneRemover::subtract(Sample* samples, int count, double frequency)
{
    mixed_.resize(count);
    std::vector<Sums> stretches;
    for (int refinements = 0;; ++refinements) {
        rotate(samples, count, -frequency, 0, mixed_.data());
        stretches = sums_of_stretches(mixed_);
        if (refinements == 2 || stretches.size() < 3)
            break;
        frequency += slow_frequency(stretches) / tone_stretch;
    }
    const std::vector<Sums> others = best_surroundings(stretches);
    for (size_t index = 0; index < stretches.size(); ++index) {
        const Sample amplitude((others[index] + stretches[index]).mean());
        for (int within = 0; within < stretches[index].count; ++within)
            mixed_[index * tone_stretch + within] -= amplitude;
    }
    rotate(mixed_.data(), count, frequency, 0, samples);
}

void ToneRemover::remove(Sample* samples, int count)
{
    for (int pieces = (count + longest_piece - 1) / longest_piece; pieces > 0; --pieces) {
        const int length = count / pieces;
        for (int removed = 0; removed < max_tones; ++removed) {
            const std::optional<double> frequency = strongest_tone(samples, length);
            if (!frequency)
                break;
            subtract(samples, length, *frequency);
        }
        samples += length;
        count -= length;
    }
}

} // namespace gr::nr_ldpc::burst
