// Each estimator of the burst receiver by itself, on a signal whose offsets are known. The signal
// is made here from the formula of the pulse, without the transmitter's filters.
#include "burst/detect/band_survey.h"
#include "burst/detect/detector.h"
#include "burst/dsp/tone_remover.h"
#include "burst/receive/spectrum_watch.h"
#include "burst/sync/echo_tracker.h"
#include "burst/sync/level_steps.h"
#include "burst/sync/synchroniser.h"
#include "burst/sync/timing.h"

#include <cstdio>
#include <random>

namespace
{

using namespace gr::nr_ldpc::burst;
using Samples = std::vector<Sample>;

constexpr int length = 4000;
int passed = 0, failed = 0;
std::mt19937 generator;

void expect(const char* what, double found, double wanted, double tolerance)
{
    const bool is_near = std::abs(found - wanted) <= tolerance;
    ++(is_near ? passed : failed);
    if (!is_near)
        std::printf("%s is %g, and should be within %g of %g\n", what, found, tolerance, wanted);
}

Sample phasor(double turns) { return Sample(std::polar(1.0, two_pi * turns)); }

/// QPSK, with a burst's preamble and pilots.
Samples symbols()
{
    Samples sent(length);
    for (int n = 0; n < length; ++n)
        sent[n] = is_reference(n) ? reference_symbol(n) : phasor(0.125 + 0.25 * (generator() % 4));
    return sent;
}

std::vector<KnownSymbol> known_of(const Samples& sent)
{
    std::vector<KnownSymbol> known;
    for (int n = 0; n < length; ++n)
        if (n < head_symbols || is_reference(n))
            known.push_back({n, sent[n]});
    return known;
}

Samples noisy(Samples samples, double power)
{
    std::normal_distribution<float> normal(0, std::sqrt(power / 2));
    for (Sample& sample : samples)
        sample += Sample{normal(generator), normal(generator)};
    return samples;
}

Samples turned(Samples samples, double frequency, double ramp = 0)
{
    for (size_t n = 0; n < samples.size(); ++n)
        samples[n] *= phasor(0.3 + frequency * n + ramp * n * n / 2);
    return samples;
}

constexpr double pi = two_pi / 2, excess = 0.35;

double root_pulse(double t)
{
    return (std::sin(pi * t * (1 - excess)) + 4 * excess * t * std::cos(pi * t * (1 + excess))) /
           (pi * t * (1 - 16 * excess * excess * t * t));
}

/// The pulse behind its matched filter.
double whole_pulse(double t)
{
    return std::sin(pi * t) / (pi * t) * std::cos(pi * excess * t) /
           (1 - 4 * excess * excess * t * t);
}

/// The signal at the times first + step * i, in symbols.
Samples sampled(const Samples& sent, double (*pulse)(double), double first, double step, int count)
{
    Samples samples(count);
    for (int i = 0; i < count; ++i) {
        // The small offset keeps clear of the formulas' poles.
        const double time = first + step * i + 1e-7;
        const int middle = static_cast<int>(time);
        for (int n = std::max(middle - 8, 0); n < std::min(middle + 9, length); ++n)
            samples[i] += sent[n] * static_cast<float>(pulse(time - n));
    }
    return samples;
}

double error_power(const Samples& found, const Samples& wanted)
{
    double sum = 0;
    for (size_t n = 0; n < wanted.size(); ++n)
        sum += std::norm(found[n] - wanted[n]);
    return sum / wanted.size();
}

void detector(double start, double frequency)
{
    const Samples air =
        noisy(turned(sampled(symbols(), root_pulse, -start / 2, 0.5, 3000), frequency / 2), 1);
    Stream<Sample> stream(-2 * Conditioner::margin, 0);
    std::copy(air.begin(), air.end(), stream.extend(air.size()));
    Detector search(0.3);
    search.advance(stream, 0);
    // It also offers weak matches, which the header then has to refute.
    Detection found{};
    for (int64_t begin = 0; const auto next = search.find(begin, 3000 - Detector::latency);) {
        found = next->strength > found.strength ? *next : found;
        begin = static_cast<int64_t>(next->position) + 4;
    }
    expect("the detector's position", found.position, start, 0.35);
    expect("the detector's frequency", found.frequency, frequency, 1e-3);
}

void carrier(double frequency, double ramp)
{
    const Samples sent = symbols();
    expect("the residual frequency",
           residual_frequency(noisy(turned(sent, frequency), 0.3), known_of(sent)), frequency,
           1e-5);
    const Chirp found = residual_chirp(noisy(turned(sent, frequency, ramp), 0.3), known_of(sent));
    expect("the chirp's frequency", found.frequency, frequency, 3e-5);
    expect("the chirp's ramp", found.ramp, ramp, 1.5e-8);
}

void gain_and_noise(float gain, double noise)
{
    const Samples sent = symbols();
    Samples received = turned(sent, 0);
    for (Sample& symbol : received)
        symbol *= gain;
    const GainTrack track(noisy(received, noise), known_of(sent), {});
    expect("the gain's error", std::abs(track.at(length / 2) / gain - phasor(0.3)), 0, 0.1);
    expect("the noise over the true one", track.noise / noise, 1, 0.15);
}

void timing(double late, double drift)
{
    const Samples sent = symbols();
    const auto known = known_of(sent);
    const auto at = [&](double delay) {
        return noisy(sampled(sent, whole_pulse, late + delay, 1 + drift, length), 0.02);
    };
    const Samples on_time = at(0);
    const GainTrack track(on_time, known, {});
    const TimingError weak = TimingError::early_late(at(0.5), known, track, 0);
    const TimingError strong = TimingError::from_neighbours(on_time, known, track, 0);
    for (const int n : {0, length / 2}) {
        expect("the early-late timing error", weak.at(n), late + drift * n, 0.04);
        expect("the timing error from neighbours", strong.at(n), late + drift * n, 0.04);
    }
}

void synchroniser(double start, double clock_error, double frequency, double snr_db)
{
    const Samples sent = symbols();
    const double step = 0.5 / (1 + clock_error);
    // Independent noise on each sample passes the interpolator nearly unchanged.
    const Samples air = noisy(
        turned(sampled(sent, whole_pulse, -start * step, step, 2 * length + 100), frequency / 2),
        std::pow(10, -snr_db / 10));
    Synchroniser fit({air, std::round(start), {}}, Synchroniser::Carrier::steady);
    fit.fit_head();
    fit.fit_burst({sent.begin(), sent.begin() + head_symbols}, length);
    expect("the synchroniser's frequency", fit.chirp().frequency, frequency, 1e-5);
    // A symbol that is a tenth of its length off already costs more than this.
    expect("the synchroniser's SNR", fit.snr_db(), snr_db, 1);
}

Samples with_echo(const Samples& sent, int delay, double frequency)
{
    Samples received = sent;
    for (int n = delay; n < length; ++n)
        received[n] += 0.4F * phasor(0.1 + frequency * n) * sent[n - delay];
    return noisy(received, 0.003);
}

void echoes(int delay)
{
    const Samples sent = symbols(), steady = with_echo(sent, delay, 0);
    const auto known = known_of(sent);
    Equaliser equaliser;
    equaliser.train(steady, known, GainTrack(steady, known, {}));
    expect("the echo before the equaliser", error_power(steady, sent), 0.16, 0.01);
    expect("the echo behind the equaliser", error_power(equaliser.apply(steady), sent), 0, 0.012);

    EchoTracker tracker(with_echo(sent, delay, 3e-4), known, "QPSK");
    for (int round = 0; round < 6; ++round)
        tracker.refine();
    expect("the SNR among moving echoes", tracker.snr_db(), 10 * std::log10(1.16 / 0.003), 3);
}

void level_step(int place, float factor)
{
    Samples air = noisy(sampled(symbols(), root_pulse, 0, 0.5, 2 * length), 0.3);
    expect("the steps of a steady signal", find_level_steps(air.data(), 2 * length).size(), 0, 0);
    for (int n = place; n < 2 * length; ++n)
        air[n] *= factor;
    const std::vector<int> steps = find_level_steps(air.data(), 2 * length);
    expect("the place of the step", steps.size() == 1 ? steps[0] : -1, place, 6);
}

void tone(double frequency)
{
    const Samples clean = sampled(symbols(), root_pulse, 0, 0.5, 2 * length);
    Samples air = clean;
    for (int n = 0; n < 2 * length; ++n)
        air[n] += 3.0F * phasor(frequency * n);
    ToneRemover().remove(air.data(), 2 * length);
    expect("what is left of a tone of power 9", error_power(air, clean), 0, 0.005);
}

void spectrum(double frequency)
{
    constexpr int samples_per_symbol = 8;
    const Samples air = noisy(turned(sampled(symbols(), root_pulse, 0, 1.0 / samples_per_symbol,
                                             samples_per_symbol * length),
                                     frequency / samples_per_symbol),
                              0.5);
    const auto looks = BandSurvey(samples_per_symbol).push(air.data(), air.size(), false);
    expect("the survey's frequency", looks.back().at(0).frequency, frequency, 0.08);

    SpectrumWatch watch(samples_per_symbol);
    watch.push(air.data(), air.size(), false);
    watch.finish();
    const Occupied signal = watch.strongest().value_or(Occupied{});
    expect("the centre in the spectrum", signal.centre, frequency, 0.06);
    expect("the width in the spectrum", signal.width, 1, 0.12);
    expect("the noise floor", watch.noise_floor().value_or(0), 0.5, 0.13);
}

} // namespace

int main()
try {
    for (const double sign : {-1, 1}) {
        detector(700.3 + 100.4 * sign, 0.27 * sign);
        detector(900.5, 0.013 * sign);
        carrier(2e-4 * sign, -8e-8 * sign);
        timing(0.1 * sign, -3e-5 * sign);
        synchroniser(40 + 0.4 * sign, 5e-5 * sign, 2e-4 * sign, 15 + 5 * sign);
        tone(0.1234 * sign);
        spectrum(2.3 * sign);
    }
    gain_and_noise(1, 0.5);
    gain_and_noise(0.1F, 1e-4);
    echoes(1);
    echoes(3);
    level_step(3001, 3);
    level_step(5555, 0.3F);
    tone(0);
    std::printf("estimators: %d passed, %d failed\n", passed, failed);
    return failed > 0;
} catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
}
