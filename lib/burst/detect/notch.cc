#include "burst/detect/notch.h"

#include "burst/dsp/numerics.h"
#include "burst/dsp/spectral_lines.h"
#include "burst/dsp/tone_remover.h"

#include <volk/volk.h>

namespace gr::nr_ldpc::burst
{
namespace
{

// Against the level of the band: what makes a bin a tone, and what makes it a tone's skirt.
constexpr float tone_ratio = 20, skirt_ratio = 6;

bool exceeds(const std::vector<float>& powers, float limit)
{
    int count = 0;
    for (const float power : powers)
        count += power > limit;
    return count > 0;
}

/// No earlier frame overlaps the first, and its DC sets in with a jump that rings for a while.
void clean_beginning(const Sample* samples, Sample* cleaned)
{
    constexpr int ringing = 24;
    std::vector<Sample> first(samples, samples + Notch::frame);
    std::fill_n(first.begin(), ringing, Sample());
    ToneRemover().remove(&first[ringing], Notch::frame - ringing);
    std::copy_n(first.begin(), Notch::hop, cleaned);
}

} // namespace

const Sample* Notch::tones_in(const Sample* samples)
{
    volk_32fc_32f_multiply_32fc(forward_.input(), samples, window_.data(), frame);
    const Sample* bins = forward_.transform();
    const std::vector<float>& powers = forward_.powers();
    // Most frames have no bin that stands out even from the mean.
    float total = 0;
    volk_32f_accumulator_s32f(&total, powers.data(), frame);
    if (!exceeds(powers, 0.75F * tone_ratio * total / frame))
        return nullptr;
    const float level = BandLevels(powers).typical();
    if (!exceeds(powers, tone_ratio * level))
        return nullptr;
    for (int bin = 0; bin < frame; ++bin)
        backward_.input()[bin] =
            powers[bin] > skirt_ratio * level ? std::conj(bins[bin]) * (1.0F / frame) : Sample();
    return backward_.transform();
}

void Notch::advance(const Stream<Sample>& input, Stream<Sample>& output)
{
    while (output.end() + frame <= input.end()) {
        const Sample* samples = input.at(output.end());
        const bool is_first = output.end() == 0;
        Sample* cleaned = output.extend(hop);
        std::copy_n(samples, hop, cleaned);
        for (size_t index = 0; index < overlap_.size(); ++index)
            cleaned[index] -= std::conj(overlap_[index]);
        overlap_.clear();
        if (const Sample* tones = tones_in(samples)) {
            for (int index = 0; index < hop; ++index)
                cleaned[index] -= std::conj(tones[index]);
            overlap_.assign(tones + hop, tones + frame);
        }
        if (is_first)
            clean_beginning(samples, cleaned);
    }
}

} // namespace gr::nr_ldpc::burst
