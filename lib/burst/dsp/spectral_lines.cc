#include "burst/dsp/spectral_lines.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::nr_ldpc::burst
{

BandLevels::BandLevels(const std::vector<float>& powers)
    : width_(static_cast<int>(powers.size()) / parts)
{
    for (int part = 0; part < parts; ++part) {
        volk_32f_accumulator_s32f(&means_[part], &powers[part * width_], width_);
        means_[part] /= width_;
    }
    // A burst fills the strongest half of the parts. Lines may take a few from the top.
    auto ordered = means_;
    const auto place = ordered.begin() + parts * 2 / 3;
    std::nth_element(ordered.begin(), place, ordered.end());
    typical_ = *place;
}

float BandLevels::around(int bin) const
{
    const int part = bin / width_;
    return std::max(typical_,
                    std::min(means_[(part + 1) % parts], means_[(part + parts - 1) % parts]));
}

} // namespace gr::nr_ldpc::burst
