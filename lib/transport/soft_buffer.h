#pragma once

#include "code/rate_matching.h"
#include "codec/llr_scale.h"
#include "codec/soft_combiner.h"

#include <vector>

namespace gr::nr_ldpc
{

/// The LLRs that have arrived for one code block, summed in its circular buffer.
///
/// With llr_scale="auto" a transmission's level can mean two things. Behind a demapper that knows
/// the noise, a weak transmission is a poor one, and the plain sum is right. Behind one that does
/// not, the level is only a gain, and the plain sum drowns the weak one. Nothing in the LLRs tells
/// these apart for every constellation, so once levels differ a second sum is kept, of the
/// transmissions brought to one level, and the CRC picks between the two.
class SoftBuffer
{
public:
    void add(SoftCombiner& combiner, ScaleFinder& finder, const Code& code, const float* llr,
             bool unknown_scale);
    /// Empties it, and keeps its memory for the next block.
    void clear();

    Coverage coverage() const { return coverage_; }
    const std::vector<float>& plain() const { return plain_; }
    /// Empty while all transmissions have had about the same level.
    const std::vector<float>& levelled() const { return levelled_; }
    size_t memory() const { return sizeof(float) * (plain_.capacity() + levelled_.capacity()); }

private:
    std::vector<float> plain_, levelled_;
    /// What brings the first transmission to the common level; 0 until one has carried anything.
    float first_weight_ = 0;
    Coverage coverage_;
};

} // namespace gr::nr_ldpc
