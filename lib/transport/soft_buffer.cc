#include "transport/soft_buffer.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

// Two transmissions that are weighted wrongly by less than this lose under 0.1 dB.
constexpr float level_tolerance = 1.35F;
// Any rate serves, as long as it is the same for every transmission.
constexpr double levelling_rate = 0.4;

bool carries_information(const float* llr, int count)
{
    return std::any_of(llr, llr + count, [](float value) { return std::abs(value) > 0; });
}

} // namespace

void SoftBuffer::add(SoftCombiner& combiner, ScaleFinder& finder, const Code& code,
                     const float* llr, bool unknown_scale)
{
    plain_.resize(code.buffer_length());
    coverage_.add(code);
    const Placement placement = placement_in_buffer(code);
    if (unknown_scale && carries_information(llr, code.n())) {
        const float weight = finder.find(llr, code.n(), levelling_rate * code.n()).factor;
        if (first_weight_ == 0)
            first_weight_ = weight;
        if (levelled_.empty() &&
            std::max(weight, first_weight_) > level_tolerance * std::min(weight, first_weight_)) {
            levelled_ = plain_;
            for (float& sum : levelled_)
                sum = std::clamp(sum * first_weight_, -1e30F, 1e30F);
        }
        if (!levelled_.empty())
            combiner.add(placement, llr, levelled_.data(), weight);
    }
    combiner.add(placement, llr, plain_.data());
}

void SoftBuffer::clear()
{
    plain_.clear();
    levelled_.clear();
    first_weight_ = 0;
    coverage_ = {};
}

} // namespace gr::nr_ldpc
