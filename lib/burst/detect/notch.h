#pragma once

#include "burst/dsp/fft.h"
#include "burst/dsp/stream.h"

namespace gr::nr_ldpc::burst
{

/// Cuts DC and tones out of a stream at two samples a symbol, for the search for preambles. It
/// remembers nothing beyond one frame, so wild samples do no lasting harm. Its notches are too wide
/// for a dense payload: ToneRemover serves those.
class Notch
{
public:
    static constexpr int frame = 512, hop = frame / 2;

    /// Extends `output` as far as it can.
    void advance(const Stream<Sample>& input, Stream<Sample>& output);

private:
    /// The tones in a windowed frame, conjugated, or null if there are none.
    const Sample* tones_in(const Sample* samples);

    Fft forward_{frame}, backward_{frame};
    const std::vector<float> window_ = hann_window(frame);
    std::vector<Sample> overlap_;
};

} // namespace gr::nr_ldpc::burst
