#pragma once

namespace gr::nr_ldpc
{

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
