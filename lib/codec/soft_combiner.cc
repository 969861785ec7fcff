#include "codec/soft_combiner.h"

#include "code/rate_matching.h"
#include "kernels/interleave.h"
#include "kernels/llr.h"

namespace gr::nr_ldpc
{

SoftCombiner::SoftCombiner() : kernels_(&llr_kernels()), interleaver_(&interleave_kernels()) {}

void SoftCombiner::add(const Code& code, const float* llr, float* buffer, float weight)
{
    const size_t n = code.n(), qm = code.qm();
    if (qm > 1) {
        scratch_.resize(std::max(scratch_.size(), 2 * n));
        interleaver_->split(llr, {scratch_.data(), qm, n / qm, n / qm}, &scratch_[n]);
        llr = scratch_.data();
    }
    for_each_selected_run(code, [&](int position, int sent, int length) {
        kernels_->accumulate(llr + sent, length, weight, buffer + position);
    });
}

} // namespace gr::nr_ldpc
