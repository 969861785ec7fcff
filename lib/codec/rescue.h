#pragma once

#include "codec/forced_bits.h"
#include "codec/likelihood.h"
#include "codec/ordered_statistics.h"
#include "codec/stages.h"

namespace gr::nr_ldpc
{

/// The only place that decodes a frame again. Until an attempt wins, it tries in turn:
/// 1. the scale that "auto" finds, if the plan trusted LLRs that look much too large;
/// 2. the same LLRs without min-sum, if arithmetic="auto" chose it on a code other than 5G's;
/// 3. with llr_scale="auto", the scale of a weak group of LLRs, and the LLRs without outliers;
/// 4. the retries, and then the searches by ordered statistics;
/// 5. all of that on the frame's second sum, if it has one.
///
/// The results are those of the attempt that won, or else of the first. `work` and `attempts` count
/// them all. A further attempt wins only if parity checks come to hold, never on its CRC alone.
/// In step 4 the likeliest word is the result, but it is `ok` only if it is clear of every other
/// word that was found, and of what noise could do.
template <typename Engine>
class Rescue
{
public:
    using Value = typename Engine::Value;

    explicit Rescue(Stages<Engine>& stages);

    /// An attempt that has run.
    struct Tried {
        const Frames<Value>* frames;
        int slot;
        const Plan* plan;
        Source<float> source;
        bool is_proven = false;

        const Value* channel() const { return frames->channels[slot]; }
        const Value* posteriors() const { return frames->posteriors[slot]; }
        const uint8_t* bits() const { return frames->bits(slot); }
    };

    /// `first` is not proven, and its results have been written to `output`.
    void run(const Tried& first, const float* second_sum, const DecoderOutput& output);

private:
    /// The slots: for a sum, for other scales, for a confirmation, and those of a round of retries.
    enum Slot { sum_slot, scale_slot, confirmation_slot, first_retry_slot };

    Tried attempt(int slot, const Plan& plan, Source<float> source, Keep keep);
    bool is_confirmed(const Tried& tried);
    void adopt(const Tried& tried);
    bool wins(const Tried& further);
    bool try_scale(const float* llr, std::optional<double> factor);
    bool try_everything_after(const Tried& failed);
    bool find_likeliest(const Tried& failed);
    void retry(const Tried& failed);
    bool search(const Tried& failed);
    void adopt_searched(const Tried& failed);

    Stages<Engine>& stages_;
    const Graph& graph_;
    const Settings& settings_;
    /// For the first round of retries, the second and all later ones; for the posteriors of each
    /// search; and for a confirmation.
    std::vector<LayerSchedule> schedules_;
    std::vector<Plan> plans_;
    ForcedBits forced_;
    std::optional<OrderedStatistics> statistics_;
    NoiseTest noise_;
    Contest contest_;
    Frames<Value> frames_;
    std::vector<uint8_t> bits_;
    std::array<FrameStatus, first_retry_slot + ForcedBits::round_size> status_;
    std::array<std::vector<int32_t>, first_retry_slot + ForcedBits::round_size> traces_;
    std::vector<float> erased_;
    DecoderOutput output_;
    Keep keep_ = Keep::nothing;
};

} // namespace gr::nr_ldpc
