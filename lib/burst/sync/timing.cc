#include "burst/sync/timing.h"

namespace gr::nr_ldpc::burst
{
namespace
{

// What is expected of the clock before the burst has shown it, as a standard deviation.
constexpr double usual_clock_error = 100e-6;
// Twice the slope of the raised cosine, half a symbol and one symbol from its peak.
constexpr double half_symbol_slope = 2.68, one_symbol_slope = 1.78;
// The power that the neighbours add to an early-late measurement.
constexpr double neighbour_noise = 0.66;

/// Weighted least squares.
class LineFit
{
public:
    void add(int index, double lateness, double variance)
    {
        const double weight = 1 / variance;
        weights_ += weight;
        times_ += weight * index;
        squares_ += weight * index * index;
        lateness_ += weight * lateness;
        moment_ += weight * lateness * index;
    }

    /// `clock_error` is what the measurements were taken with.
    TimingError solve(double clock_error) const
    {
        const double prior = 1 / (usual_clock_error * usual_clock_error);
        const double drift = (moment_ + prior * clock_error - times_ * lateness_ / weights_) /
                             (squares_ + prior - times_ * times_ / weights_);
        return {(lateness_ - drift * times_) / weights_, drift};
    }

private:
    double weights_ = 0, times_ = 0, squares_ = 0, lateness_ = 0, moment_ = 0;
};

double along(Sample value, Sample direction)
{
    return value.real() * direction.real() + value.imag() * direction.imag();
}

} // namespace

TimingError TimingError::early_late(const std::vector<Sample>& halfway,
                                    const std::vector<KnownSymbol>& known, const GainTrack& track,
                                    double clock_error)
{
    const double noise = track.noise / track.signal;
    const double variance = (noise + neighbour_noise) / (half_symbol_slope * half_symbol_slope);
    LineFit line;
    for (size_t next = 1; next < known.size(); ++next) {
        const auto& [index, value] = known[next];
        const double fall = along(halfway[index - 1] - halfway[index], track.at(index) * value);
        line.add(index, fall / (half_symbol_slope * track.signal), variance);
    }
    return line.solve(clock_error);
}

TimingError TimingError::from_neighbours(const std::vector<Sample>& symbols,
                                         const std::vector<KnownSymbol>& known,
                                         const GainTrack& track, double clock_error)
{
    const double noise = track.noise / track.signal;
    const double variance = noise * (1 + noise) / (one_symbol_slope * one_symbol_slope);
    LineFit line;
    for (size_t next = 1; next + 1 < known.size(); ++next) {
        const auto& [index, value] = known[next];
        const double leak = along(symbols[index] - track.at(index) * value,
                                  symbols[index + 1] - symbols[index - 1]);
        line.add(index, leak / (one_symbol_slope * track.signal), variance);
    }
    return line.solve(clock_error);
}

} // namespace gr::nr_ldpc::burst
