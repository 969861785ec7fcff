#include "burst/sync/conditioner.h"

#include "burst/dsp/pulses.h"
#include "burst/dsp/vector_math.h"
#include "burst/sync/chirp.h"
#include "burst/sync/level_steps.h"

#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int matched_filter_reach = 16;

void normalise(Sample* samples, int count)
{
    double energy = 0;
    for (int first = 0; first < count; first += 1024)
        energy += energy_of(samples + first, std::min(1024, count - first));
    const float gain = energy > 1e-30 ? std::sqrt(count / energy) : 0;
    std::for_each(samples, samples + count, [gain](Sample& sample) { sample *= gain; });
}

} // namespace

Baseband Conditioner::condition(const Stream<Sample>& stream, const Detection& detection,
                                int length, int spare, bool inverted)
{
    static const std::vector<float> taps = root_raised_cosine(matched_filter_reach);
    const auto first = static_cast<int64_t>(std::floor(detection.position)) - margin;
    const int count = length + spare + 2 * margin;
    std::vector<Sample> samples(count);
    std::copy_n(stream.at(first), std::min<int64_t>(count, stream.end() - first), samples.begin());

    // The burst's own beginning and end are no steps.
    Baseband burst{{},
                   detection.position - first - matched_filter_reach,
                   find_level_steps(&samples[margin], length - spare)};
    int begin = 0;
    for (size_t part = 0; part <= burst.steps.size(); ++part) {
        const int end = part < burst.steps.size() ? margin + burst.steps[part] : count;
        // First so that a long transform cannot overflow, and then without the tones' share.
        normalise(&samples[begin], end - begin);
        tone_remover_.remove(&samples[begin], end - begin);
        normalise(&samples[begin], end - begin);
        begin = end;
    }
    for (int& step : burst.steps)
        step += margin - matched_filter_reach;

    Chirp{detection.frequency, detection.ramp}.stretched(0.5).remove_from(samples);
    if (inverted)
        volk_32fc_conjugate_32fc(samples.data(), samples.data(), count);
    burst.samples.resize(count - 2 * matched_filter_reach);
    add_filtered(samples.data(), taps, burst.samples.size(), burst.samples.data());
    return burst;
}

} // namespace gr::nr_ldpc::burst
