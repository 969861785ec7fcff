#pragma once

#include "burst/detect/search_band.h"
#include "burst/dsp/tone_remover.h"

namespace gr::nr_ldpc::burst
{

/// One burst from its matched filter, at two samples a symbol and about unit power.
struct Baseband {
    std::vector<Sample> samples;
    /// Where the first symbol peaks.
    double start;
    /// The samples at which the radio's level jumped.
    std::vector<int> steps;
};

/// Undoes what a radio has done to a burst: gain steps, DC, tones, the carrier offset as detected,
/// and an inverted spectrum.
class Conditioner
{
public:
    /// The samples before and behind a burst that it reads.
    static constexpr int margin = 32;

    /// `length` is the burst's, in samples. The result covers `spare` samples more.
    Baseband condition(const Stream<Sample>& stream, const Detection& detection, int length,
                       int spare, bool inverted);

private:
    ToneRemover tone_remover_;
};

} // namespace gr::nr_ldpc::burst
