// What an engine is asked to do, and what it answers.
#pragma once

#include "codec/stage_marks.h"
#include "kernels/quantised.h"
#include "schedule/layer_schedule.h"

#include <gnuradio/nr_ldpc/decoder.h>

namespace gr::nr_ldpc
{

/// The most frames in a chunk, which pass the stages together.
constexpr size_t most_frames = 64;

/// How one frame is decoded.
struct Plan {
    const LayerSchedule* schedule = nullptr;
    /// Its rung of the adaptive schedule, if it has one.
    const Rung* rung = nullptr;
    CheckRule rule = CheckRule::fast;
    bool early_stop = true;
    /// Updates that begin within this range of the edge work use min-sum instead.
    int min_sum_from = 0, min_sum_to = 0;
    /// Whether it was chosen by the size of the LLRs, which may have lied.
    bool trusts_size = false;
    /// Such a plan goes by layers whatever the options say.
    bool is_confirmation = false;
    /// Whether even bits that were not sent may have channel values.
    bool has_forced_bits = false;

    bool is_fixed() const { return schedule->is_fixed(rung); }

    /// For the update that a walk takes next.
    CheckRule rule_at(const Walk& walk) const
    {
        const bool is_cheap = walk.edges_done >= min_sum_from && walk.edges_done < min_sum_to;
        return is_cheap ? CheckRule::min_sum : rule;
    }
};

/// Which posteriors an attempt leaves.
enum class Keep : uint8_t {
    nothing,
    /// Those of the shared columns, unless the checks came to hold.
    unless_proven,
    shared,
    /// Also those of the layers' own parity bits, which takes one more pass.
    all
};

/// Padded rows of values, one for each of some frames.
template <typename Value>
class Slots
{
public:
    /// An odd number of cache lines keeps the rows from sharing a set of the cache.
    explicit Slots(int length) : stride_(((round_up(length, 64) / 64 + 1) | 1) * 64) {}

    size_t bytes_each() const { return stride_ * sizeof(Value); }
    size_t count() const { return values_.size() / stride_; }
    /// New rows are zeros.
    void grow_to(size_t rows) { values_.resize(std::max(values_.size(), rows * stride_)); }
    Value* operator[](size_t row) { return values_.data() + row * stride_; }

    const Value* operator[](size_t row) const { return values_.data() + row * stride_; }

private:
    size_t stride_;
    AlignedVector<Value> values_;
};

/// The frames that are being decoded. Each has a slot, and its results go straight to `output`.
template <typename Value>
struct Frames {
    explicit Frames(const Graph& graph)
        : channels(graph.bits()), posteriors(graph.bits()), k(graph.k)
    {
    }

    uint8_t* bits(int slot) const { return output.bits + numbers[slot] * k; }
    FrameStatus& status(int slot) const { return output.status[numbers[slot]]; }
    std::vector<int32_t>* trace(int slot) const
    {
        return output.traces ? output.traces + numbers[slot] : nullptr;
    }

    Slots<Value> channels, posteriors;
    /// For each slot, its frame in `output`.
    std::vector<size_t> numbers;
    DecoderOutput output;
    size_t k;
    Keep keep = Keep::nothing;
};

/// One attempt at each of some frames, all with one plan. A frame's place here is its lane.
struct Attempts {
    Lanes all() const { return count == 0 ? 0 : ~Lanes{0} >> (most_frames - count); }
    void add(int slot) { slots[count++] = slot; }

    const Plan* plan = nullptr;
    size_t count = 0;
    /// Those whose `ok` rests on the parity checks, and not on the CRC alone.
    Lanes proven = 0;
    std::array<int, most_frames> slots{};
};

/// What a stop test has settled.
struct Outcome {
    Lanes finished = 0, ok = 0, proven = 0;
    Progress progress{};

    FrameStatus status(int lane) const
    {
        return {(ok >> lane & 1) != 0, progress.iterations, progress.work};
    }
    /// The lanes whose posteriors are wanted.
    Lanes keeping(Keep keep) const
    {
        return keep == Keep::nothing         ? 0
               : keep == Keep::unless_proven ? finished & ~proven
                                             : finished;
    }
};

} // namespace gr::nr_ldpc
