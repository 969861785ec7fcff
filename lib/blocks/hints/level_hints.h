// Hints about the level of a stream of symbols. Each looks at only a few of them.
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/logger.h>

#include <set>

namespace gr::nr_ldpc
{

/// Notices a constellation whose power is not the one that a channel sets its noise by. Anything
/// that is not plainly a few points, such as shaped pulses or noise, is left alone.
class PowerHint
{
public:
    explicit PowerHint(double expected) : expected_(expected) {}
    void observe(const gr_complex* symbols, size_t count, gr::logger& log);

private:
    void conclude(gr::logger& log) const;

    const double expected_;
    std::set<std::pair<float, float>> points_;
    size_t seen_ = 0;
    bool is_over_ = false;
};

/// Notices dense QAM that is demodulated with the default noise variance of 1, but has far less.
class DefaultVarianceHint
{
public:
    /// @param power the constellation's. From 2 up, a variance of 1 may well be right.
    explicit DefaultVarianceHint(double power) : power_(power), is_over_(power >= 2) {}
    void observe(const gr_complex* symbols, size_t count, gr::logger& log);

private:
    const double power_;
    double squares_ = 0, fourth_powers_ = 0;
    size_t seen_ = 0, to_skip_ = 0, windows_ = 0;
    bool is_over_;
};

} // namespace gr::nr_ldpc
