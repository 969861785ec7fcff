// Finds preambles at two samples a symbol, whatever the gain, the phase and the carrier offset.
#pragma once

#include "burst/detect/notch.h"
#include "burst/detect/search_band.h"
#include "burst/format.h"

#include <deque>

namespace gr::nr_ldpc::burst
{

class Detector
{
public:
    /// Beyond this offset, in cycles a symbol, two samples a symbol lose too much of the signal.
    static constexpr double widest_search = 0.4;
    /// Every preamble that starts this many samples before the input's end has been found.
    static constexpr int latency = 2 * preamble_symbols + Notch::frame + 64;

    explicit Detector(double max_carrier_offset);

    /// Looks at what is new in `input`, which it reads back to `latency` samples before the end
    /// that it had at the last call. Before `occupied_until` a burst is on the air, and only a
    /// quick search is made, in case its transmitter breaks off.
    void advance(const Stream<Sample>& input, int64_t occupied_until);
    /// The first preamble that starts in [begin, end), or the strongest path just behind it.
    /// `begin` must never move back.
    std::optional<Detection> find(int64_t begin, int64_t end);

private:
    struct Candidate {
        int64_t position;
        size_t band;
    };

    void score(int64_t occupied_until);
    Detection strongest_from(int64_t first);

    Notch notch_;
    Stream<Sample> notched_{-SearchBand::history, 0};
    std::vector<SearchBand> bands_;
    Fft fft_{4 * preamble_symbols};
    int64_t scored_ = 0;
    std::deque<Candidate> candidates_;
};

} // namespace gr::nr_ldpc::burst
