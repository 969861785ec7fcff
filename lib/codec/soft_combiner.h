#pragma once

#include <gnuradio/nr_ldpc/code.h>

#include <vector>

namespace gr::nr_ldpc
{

struct InterleaveKernels;
struct LlrKernels;

/// The inverse of rate matching (TS 38.212 5.4.2) on floats. Repeats add up, and NaN adds nothing.
class SoftCombiner
{
public:
    SoftCombiner();

    /// Adds `weight` times the code's n LLRs to `buffer`, which has a place for each of the
    /// code.buffer_length() bits of the circular buffer, filler included. Sums stay finite.
    void add(const Code& code, const float* llr, float* buffer, float weight = 1.0F);

private:
    const LlrKernels* kernels_;
    const InterleaveKernels* interleaver_;
    std::vector<float> scratch_;
};

} // namespace gr::nr_ldpc
