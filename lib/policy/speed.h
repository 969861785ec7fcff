// The decoder's tuned numbers that change only its speed. Every result stays the same.
#pragma once

namespace gr::nr_ldpc::speed
{

/// Up to this Z, frames share vectors. Above it few lanes are wasted, and a batch outgrows the
/// cache.
constexpr int most_z_for_batches = 128;
/// A code with few layers still has room for a batch up to this Z.
constexpr int most_z_for_small_batches = 192;
/// In ones of the matrix: the largest such code.
constexpr int most_ones_for_small_batches = 32000;
/// So many frames of a code without circulants cost as much one by one as a batch does.
constexpr int listed_frames_worth_a_batch = 3;
/// In percent of a pass: how much more the slowest frame of a batch is likely to need.
constexpr int straggler_pass_percent = 33;
/// In percent of the work that is done: what comes on top of that.
constexpr int straggler_work_percent = 12;
/// Up to this Z, three frames with a dynamic order take turns, and hide each other's latency.
constexpr int most_z_for_three_in_turn = 32;
/// Up to this Z, two do. A longer frame is quickest alone in the first cache.
constexpr int most_z_for_two_in_turn = 128;
/// In LLRs: so many pass the stages before the engine together, and stay in the first cache.
constexpr int llrs_at_once = 12000;
/// In KiB: the channel values of the frames that wait for a batch.
constexpr int waiting_kibibytes = 1536;

} // namespace gr::nr_ldpc::speed
