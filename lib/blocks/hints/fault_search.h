#pragma once

#include "blocks/hints/frame_probe.h"

#include <string>

namespace gr::nr_ldpc
{

/// Looks for a change to a stream of LLRs that makes its frames decode: the other sign, hard bits
/// made soft, or another start. A guess counts only once several later frames have borne it out.
class FaultSearch
{
public:
    explicit FaultSearch(const Code& code);

    /// Room for the next frame's n LLRs, which must be finite.
    float* next_frame();
    /// The frames before and after this call are not neighbours.
    void interrupt();
    /// After a step: how many frames to leave out, so that a hopeless stream costs little.
    int rest();
    bool has_guess() const { return guess_.has_value(); }

    /// Works on the last two frames. Returns the cause and its cure once they are certain.
    /// @param tries_offsets whether the trouble has lasted long enough to be worth that search
    std::optional<std::string> step(FrameProbe& probe, int positive_bit, bool tries_offsets);

private:
    enum class Fault { sign, hard_bits, offset };
    struct Guess {
        Fault fault;
        /// Where in the last two frames a true one starts.
        int offset = 0;
        int hits = 0, misses = 0;
        double evidence = 0;
    };

    FrameProbe::Fit fit(FrameProbe& probe, const Guess& guess);
    double evidence_as_given(FrameProbe& probe, const Guess& guess);
    bool adopt(FrameProbe& probe, Guess guess);
    void climb(FrameProbe& probe, Guess& guess, double evidence);
    void list_offsets();
    bool input_has_changed();
    void search_offsets(FrameProbe& probe);
    bool is_confirmed(FrameProbe& probe, Guess& guess);
    std::string advice(const Guess& guess) const;

    const Code code_;
    int positive_bit_ = 1;
    std::vector<float> frames_, changed_;
    int frames_held_ = 0;
    uint64_t steps_ = 0;
    std::optional<Guess> guess_;

    std::vector<int> offsets_;
    size_t next_offset_ = 0, near_offsets_ = 0;
    int passes_ = 0;
    /// Decodings that the search for an offset may still spend.
    int allowance_ = 0;
    int grants_ = 0;
    double level_ = 0, steadiness_ = 0;
};

} // namespace gr::nr_ldpc
