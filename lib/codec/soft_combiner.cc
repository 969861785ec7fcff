#include "codec/soft_combiner.h"

#include "kernels/interleave.h"
#include "kernels/llr.h"

#include <algorithm>

namespace gr::nr_ldpc
{

SoftCombiner::SoftCombiner() : kernels_(&llr_kernels()), interleaver_(&interleave_kernels()) {}

void SoftCombiner::add(const Placement& placement, const float* llr, float* buffer, float weight)
{
    const size_t n = placement.n, ways = placement.ways;
    if (ways > 1) {
        scratch_.resize(std::max(scratch_.size(), 2 * n));
        interleaver_->split(llr, {scratch_.data(), ways, n / ways, n / ways}, &scratch_[n]);
        llr = scratch_.data();
    }
    for (const auto [position, sent, length] : placement.runs)
        kernels_->accumulate(llr + sent, length, weight, buffer + position);
}

} // namespace gr::nr_ldpc
