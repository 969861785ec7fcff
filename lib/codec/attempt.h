// What an engine is asked to do, and what it answers.
#pragma once

#include "kernels/quantised.h"
#include "schedule/layer_schedule.h"

#include <gnuradio/nr_ldpc/decoder.h>

namespace gr::nr_ldpc
{

/// How many frames at most pass the stages before the engine together.
constexpr size_t most_frames = 32;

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
    bool has_pins = false;

    /// Its place among those of its planner.
    int number = 0;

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

/// One run of an engine on one frame. The values and the posteriors are padded.
template <typename Value>
struct Attempt {
    const Value* channel = nullptr;
    const Plan* plan = nullptr;
    uint8_t* bits = nullptr;
    Value* posteriors = nullptr;
    std::vector<int32_t>* trace = nullptr;
    Keep keep = Keep::nothing;

    /// Whether `ok` rests on the parity checks, and not on the CRC alone.
    bool is_proven = false;
    FrameStatus status{};

    bool keeps_posteriors() const
    {
        return keep > (is_proven ? Keep::unless_proven : Keep::nothing);
    }
};

template <typename Value>
using Attempts = std::vector<Attempt<Value>*>;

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

private:
    size_t stride_;
    AlignedVector<Value> values_;
};

} // namespace gr::nr_ldpc
