#pragma once

#include "code/graph.h"

namespace gr::nr_ldpc
{

struct InterleaveKernels;
struct LlrKernels;

/// Puts LLRs in their places, as floats. Repeats add up, and NaN adds nothing.
class SoftCombiner
{
public:
    SoftCombiner();

    /// Adds `weight` times the n LLRs to `buffer`. Sums stay finite.
    void add(const Placement& placement, const float* llr, float* buffer, float weight = 1.0F);

private:
    const LlrKernels* kernels_;
    const InterleaveKernels* interleaver_;
    std::vector<float> scratch_;
};

} // namespace gr::nr_ldpc
