#include "burst/sync/echo_tracker.h"

#include "burst/dsp/numerics.h"
#include "burst/dsp/smoothing.h"

#include <Eigen/Cholesky>
#include <gnuradio/nr_ldpc/modem.h>

#include <numeric>

namespace gr::nr_ldpc::burst
{
namespace
{

// The filter looks this many symbols to each side, and one serves for a span of so many.
constexpr int filter_reach = 11, filter_length = 2 * filter_reach + 1;
constexpr int filter_span = 4 * stretch_symbols;

std::vector<float> levels_of(const std::string& modulation)
{
    const int count = 1 << bits_per_symbol(modulation) / 2;
    const float unit = std::sqrt(1.5F / (count * count - 1));
    std::vector<float> levels(count);
    for (int level = 0; level < count; ++level)
        levels[level] = (2 * level + 1 - count) * unit;
    return levels;
}

/// The mean and the variance of a level that was seen as `value`, in complex noise of `variance`.
std::pair<float, float> posterior(const std::vector<float>& levels, float value, float variance)
{
    const auto distance = [value](float level) { return (value - level) * (value - level); };
    float least = distance(levels[0]);
    for (const float level : levels)
        least = std::min(least, distance(level));
    float total = 0, sum = 0, squares = 0;
    for (const float level : levels) {
        const float exponent = (least - distance(level)) / variance;
        const float weight = exponent > -16 ? std::exp(exponent) : 0;
        total += weight;
        sum += weight * level;
        squares += weight * level * level;
    }
    const float mean = sum / total;
    return {mean, std::max(squares / total - mean * mean, 0.0F)};
}

} // namespace

EchoTracker::EchoTracker(std::vector<Sample> received, const std::vector<KnownSymbol>& known,
                         const std::string& modulation)
    : count_(static_cast<int>(received.size())), modulation_(modulation),
      levels_(levels_of(modulation)), is_known_(count_), means_(count_),
      symbol_variances_(count_, 1), residue_(std::move(received)),
      responses_((count_ + stretch_symbols - 1) / stretch_symbols, Response()), estimates_(count_),
      variances_(count_)
{
    static_assert(filter_reach >= late && filter_reach >= early);
    residue_.insert(residue_.begin(), filter_reach, Sample());
    residue_.resize(residue_.size() + filter_reach);
    for (const auto& [index, value] : known) {
        is_known_[index] = true;
        means_[index] = value;
        symbol_variances_[index] = 0;
    }
}

void EchoTracker::add_echo(int tap, float sign)
{
    Sample* residue = &residue_[filter_reach + tap - early];
    for (int first = 0; first < count_; first += stretch_symbols) {
        const Sample gain = sign * responses_[first / stretch_symbols][tap];
        if (gain == Sample())
            continue;
        for (int index = first; index < std::min(count_, first + stretch_symbols); ++index)
            residue[index] += product(gain, means_[index]);
    }
}

void EchoTracker::estimate_tap(int tap)
{
    add_echo(tap, 1);
    const Sample* residue = &residue_[filter_reach + tap - early];
    std::vector<Sums> stretches(responses_.size());
    for (int first = 0; first < count_; first += stretch_symbols) {
        Sample gain;
        float weight = 0;
        for (int index = first; index < std::min(count_, first + stretch_symbols); ++index) {
            gain += product(residue[index], std::conj(means_[index]));
            weight += std::norm(means_[index]);
        }
        if (weight > 0)
            stretches[first / stretch_symbols] = {gain, std::norm(gain) / weight, weight};
    }
    // A stretch is left out of its own estimate, or wrong beliefs would confirm themselves. That
    // also shows how much of the estimate is true, and only so much is kept.
    const std::vector<Sums> others = best_surroundings(stretches);
    double agreement = 0, power = 1e-30;
    for (size_t index = 0; index < others.size(); ++index) {
        agreement += product(stretches[index].mean(), std::conj(others[index].mean())).real();
        power += std::norm(others[index].mean());
    }
    const double share = std::clamp(agreement / power, 0.0, 1.0);
    for (size_t index = 0; index < others.size(); ++index)
        responses_[index][tap] = Sample(share * others[index].mean());
    add_echo(tap, -1);
}

double EchoTracker::estimate_noise() const
{
    double left = 0, explained = 0;
    for (int first = 0; first < count_; first += stretch_symbols) {
        float power = 0;
        for (const Sample gain : responses_[first / stretch_symbols])
            power += std::norm(gain);
        for (int index = first; index < std::min(count_, first + stretch_symbols); ++index) {
            left += std::norm(residue_[filter_reach + index]);
            explained += power * symbol_variances_[index];
        }
    }
    // While most symbols are in doubt, the difference is too rough to be trusted when it is small.
    return std::max({left - explained, 0.1 * left, 1e-12}) / count_;
}

void EchoTracker::equalise(int first, int end, double noise)
{
    using Column = Eigen::Matrix<Sample, filter_length, 1>;
    const Response& response = responses_[(first + end) / 2 / stretch_symbols];
    const float mean_variance = std::accumulate(&symbol_variances_[first],
                                                &symbol_variances_[first] + (end - first), 0.0F) /
                                static_cast<float>(end - first);
    // In double, since Eigen's solver for complex floats makes misaligned loads.
    Eigen::Matrix<Complex, filter_length, filter_length> covariance;
    covariance.setZero();
    for (int lag = 0; lag < taps; ++lag) {
        Sample sum;
        for (int tap = lag; tap < taps; ++tap)
            sum += product(response[tap], std::conj(response[tap - lag]));
        covariance.diagonal(-lag).setConstant(Complex(mean_variance * sum));
    }
    covariance.diagonal().array() += noise;
    Column wanted = Column::Zero();
    std::copy(response.begin(), response.end(), &wanted[filter_reach - early]);
    const Column filter = covariance.llt().solve(wanted.cast<Complex>()).cast<Sample>();
    const float gain = filter.dot(wanted).real();

    const bool is_heard = gain > 1e-6F;
    const float variance = is_heard ? std::max(1 / gain - mean_variance, 1e-5F) : 1e6F;
    for (int index = first; index < end; ++index) {
        const Sample news = filter.dot(Eigen::Map<const Column>(&residue_[index]));
        estimates_[index] = is_heard ? means_[index] + news / gain : 0;
        variances_[index] = variance;
    }
}

void EchoTracker::believe(int index)
{
    const auto [real, real_variance] =
        posterior(levels_, estimates_[index].real(), variances_[index]);
    const auto [imag, imag_variance] =
        posterior(levels_, estimates_[index].imag(), variances_[index]);
    means_[index] = {real, imag};
    symbol_variances_[index] = real_variance + imag_variance;
}

double EchoTracker::refine()
{
    // Each tap is measured beside what the others leave, so a second pass gains.
    for (int pass = 0; pass < 2; ++pass)
        for (int tap = 0; tap < taps; ++tap)
            estimate_tap((tap + early) % taps);
    const double noise = estimate_noise();
    for (int first = 0; first < count_; first += filter_span)
        equalise(first, std::min(count_, first + filter_span), noise);

    for (int tap = 0; tap < taps; ++tap)
        add_echo(tap, 1);
    for (int index = 0; index < count_; ++index)
        if (!is_known_[index])
            believe(index);
    for (int tap = 0; tap < taps; ++tap)
        add_echo(tap, -1);

    double bits = 0;
    int spans = 0;
    for (int first = head_symbols; first < count_; first += filter_span, ++spans)
        bits += std::log2(1 + 1 / variances_[first]);
    capacity_ = bits / std::max(spans, 1);
    return capacity_;
}

SoftData EchoTracker::demodulate(const TransportBlock& block) const
{
    SoftData soft{{}, std::vector<float>(block.g())};
    std::vector<float> variances;
    for (int index = head_symbols; index < count_; ++index) {
        if (!is_reference(index)) {
            soft.symbols.push_back(estimates_[index]);
            variances.push_back(variances_[index]);
        }
    }
    Demodulator(modulation_)
        .demodulate_each(soft.symbols.data(), soft.symbols.size(), variances.data(),
                         soft.llrs.data());
    return soft;
}

double EchoTracker::snr_db() const { return decibels(std::exp2(capacity_) - 1); }

} // namespace gr::nr_ldpc::burst
