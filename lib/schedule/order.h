#pragma once

#include <gnuradio/nr_ldpc/decoder_options.h>

#include <vector>

namespace gr::nr_ldpc
{

enum class Order {
    dyn_pebp,
    dyn_ebp,
    adaptive,
    tuned,
    quick,
    low_degree,
    lbp,
    lphd,
    channel,
    flooding,
    rd_rbp,
    listed,
    own
};

inline constexpr std::pair<const char*, Order> named_orders[] = {
    {"dyn-pebp", Order::dyn_pebp}, {"dyn-ebp", Order::dyn_ebp}, {"adaptive", Order::adaptive},
    {"tuned", Order::tuned},       {"quick", Order::quick},     {"low-degree", Order::low_degree},
    {"lbp", Order::lbp},           {"lphd", Order::lphd},       {"channel", Order::channel},
    {"flooding", Order::flooding}, {"rd-rbp", Order::rd_rbp}};

struct ScheduleSettings {
    Order order = Order::dyn_pebp;
    int iterations = 0;
    double gamma = 0;
    std::vector<int> listed{};
    OwnSchedule own{};
};

/// How far a schedule has got.
struct Progress {
    /// Iterations begun.
    int iterations = 0;
    /// Edge updates, in passes over the layers in use.
    float work = 0;
};

/// Priorities lie between 0 and 1, so with this penalty for each update, nothing is updated twice
/// before everything has been updated once: Algorithm 2 of the paper becomes Algorithm 1.
constexpr double penalty_for_coverage = 2;

} // namespace gr::nr_ldpc
