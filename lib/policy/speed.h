// The decoder's tuned numbers that change only its speed. Every result stays the same.
#pragma once

namespace gr::nr_ldpc::speed
{

/// Up to this Z, frames share vectors. Above it few lanes are wasted, and a batch outgrows the
/// cache.
constexpr int most_z_for_batches = 128;
/// In percent of an update on one vector: what a lone frame spends between its layers.
constexpr int percent_between_layers = 40;
/// In percent: what a vector costs in a batch, with its stragglers and its transpositions.
constexpr int batch_cost_percent = 130;
/// The same for AVX2 on a machine with AVX-512, where an update takes two thirds of the time.
constexpr int half_batch_cost_percent = 85;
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
/// So many plans may each have frames that wait to take turns.
constexpr int waiting_plans = 4;
/// A frame that starts again costs what so many save by keeping no messages of their last visits.
constexpr int frames_to_make_up_for_restart = 24;
/// In KiB: the sequences that one thread compiles to offsets. Frames that need more go on without.
constexpr int route_kibibytes = 256;
/// In KiB: the channel values of the frames that wait for a batch.
constexpr int waiting_kibibytes = 1536;

} // namespace gr::nr_ldpc::speed
