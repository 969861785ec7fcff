// A decoder's plans as plain data, so that the Numba reference need not derive them again.
#pragma once

#include <gnuradio/nr_ldpc/code.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

#include <memory>
#include <tuple>

namespace gr::nr_ldpc
{

class NR_LDPC_CORE_API BuiltPlans
{
public:
    /// Its check rule, the edge work from which and up to which it uses min-sum instead, and
    /// whether it has a stored sequence.
    using Description = std::tuple<int, int, int, bool>;

    BuiltPlans(const Code& code, const DecoderOptions& options);

    /// As Planner has them.
    std::vector<Description> plans() const;
    std::vector<int> highest_loads() const;
    int for_unknown_load() const;
    /// The edge work between stop tests within an iteration.
    int test_spacing() const;
    /// The layers of each iteration of a fixed order. The last one repeats.
    std::vector<std::vector<int>> passes() const;
    /// Each layer of a plan with a stored sequence, and whether a stop test follows it.
    std::vector<std::pair<int, bool>> steps(int plan) const;

private:
    struct Impl;
    std::shared_ptr<const Impl> impl_;
};

} // namespace gr::nr_ldpc
