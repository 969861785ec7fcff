#pragma once

#include "codec/frame_batch.h"
#include "codec/likelihood.h"

namespace gr::nr_ldpc
{

/// Decodes a failed frame again, in rounds of attempts that share the vector lanes.
///
/// A round pins the four bits that the attempts so far have least agreed on, in all sixteen ways.
/// One of those is right, and often tips the frame over.
class Retrier
{
public:
    explicit Retrier(QuantisedSetup& setup);

    /// `posteriors` are those of the message when the frame failed. Apart from the counts, its
    /// output stays as it is unless an attempt finds a plausible codeword.
    void retry(const int8_t* channel, const int8_t* posteriors, const DecoderOutput& output);

private:
    static constexpr int most_pins = 4, round_size = 1 << most_pins;

    void choose_pins(int attempts);
    void run_round(const int8_t* channel, int attempts, const LayerSchedule& schedule,
                   const DecoderOutput& output);
    void consider(const int8_t* posteriors, const DecoderOutput& output);

    QuantisedSetup& setup_;
    FrameBatch batch_;
    Likelihood likelihood_;
    /// For the first round, the second, and all later ones.
    std::vector<LayerSchedule> schedules_;
    LayerSet layers_ = 0;
    size_t stride_;
    AlignedVector<int8_t> channels_;
    /// For each bit of the message, the sum of its posteriors in the attempts that did not stop.
    std::vector<int> votes_;
    std::vector<bool> was_pinned_;
    std::vector<int> pins_;
    std::vector<uint8_t> bits_;
    int pinned_count_ = 0, least_discrepancy_ = 0, times_found_ = 0;
};

} // namespace gr::nr_ldpc
