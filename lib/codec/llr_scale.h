// llr_scale="auto": the scale of a frame's LLRs, without an estimate of the noise.
#pragma once

#include "kernels/survey.h"

#include <algorithm>
#include <optional>
#include <vector>

namespace gr::nr_ldpc
{

/// How to tell the information that a frame's LLRs lack, which is their equivocation.
enum class Evidence : uint8_t {
    /// They are true LLRs, so their sizes tell.
    sizes,
    /// Scaled LLRs have the same sizes at every SNR, but vary less the higher it is.
    spread,
    /// Their spread fits no Gaussian channel, as with QAM or fading.
    none
};

struct LlrScale {
    float factor = 1;
    Evidence evidence = Evidence::sizes;
    /// Of each LLR by that spread, in 4096ths of a bit.
    int equivocation = 0;
};

/// Finds the factor that brings the mean of 1 - H2(1 / (1 + e^|L|)) a little above the rate. That
/// is the true scale near the waterfall, the only place where the scale matters. Zeros and NaN
/// count as bits that were not sent.
class ScaleFinder
{
public:
    /// The fewer iterations a decoder has, the further above the rate it works.
    /// A code that is far from capacity needs `overhead` times the information that it carries.
    explicit ScaleFinder(int iterations = 1, double overhead = 0)
        : headroom_(std::min(0.25 + 1.25 / iterations, 0.5)), overhead_(overhead)
    {
    }

    /// For some frames of `length` LLRs, which each carry `bits` of information.
    template <typename In>
    void find(const In* const* llr, size_t frames, size_t length, double bits, LlrScale* scales);
    template <typename In>
    LlrScale find(const In* llr, size_t length, double bits)
    {
        LlrScale scale;
        find(&llr, 1, length, bits, &scale);
        return scale;
    }

private:
    /// Returns the information that its scale must give it.
    template <typename In>
    int take_sample(const In* llr, size_t length, double bits, Sample& sample);
    int search(const Sample& sample, int wanted) const;
    LlrScale scale_at(const Sample& sample, int bin) const;

    double headroom_, overhead_;
    const SurveyKernels* kernels_ = &survey_kernels();
    /// Made on first use, since most decoders know their scale.
    std::vector<Sample> samples_;
    std::vector<float> gathered_;
    /// The search starts at the last answer, which changes only how long it takes.
    int guess_ = bin_of_one;
};

/// What a frame's strong LLRs may have done to it. Only decoding can tell whether they did.
struct Suspicions {
    /// After a step in level, the strong LLRs alone can set the scale, and the weak ones vanish. If
    /// the magnitudes fall into two such groups, this is the factor that suits the weak group.
    std::optional<float> weak_factor;
    /// A few LLRs may be far above the rest, as impulses are. Those above this size stand out.
    std::optional<float> outlier_size;
};

Suspicions suspicions_about(const float* llr, size_t count);

} // namespace gr::nr_ldpc
