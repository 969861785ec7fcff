// The decoder's tuned numbers that change only its speed. Every result stays the same.
//
// A figure after "At" is what that other value does, as in results.h.
#pragma once

namespace gr::nr_ldpc::speed
{

/// Up to this Z, frames share vectors. Above it few lanes are wasted, and a batch outgrows the
/// cache. At 32, Z = 48 is 17% slower. At 384, Z = 192 is level.
constexpr int most_z_for_batches = 128;
/// In percent of an update on one vector: what a lone frame spends between its layers. At 0 and at
/// 200, calls of 20 frames are level.
constexpr int percent_between_layers = 40;
/// In percent: what a vector costs in a batch, with its stragglers and its transpositions. At 90,
/// Z = 96 and Z = 128 are 20 to 30% slower. At 260, small calls on (256, 512) are 19% slower.
constexpr int batch_cost_percent = 130;
/// The same for AVX2 on a machine with AVX-512. On Zen 5, an update then takes two thirds of the
/// time.
constexpr int half_batch_cost_percent = 85;
/// So many frames of a code without circulants cost as much one by one as a batch does. At 1, lone
/// frames are 12% slower. At 8, calls of 4 frames are half as quick.
constexpr int listed_frames_worth_a_batch = 3;
/// In percent of a pass: how much more the slowest frame of a batch is likely to need. At 150,
/// (256, 512) is 12% slower, and at 0 it is level.
constexpr int straggler_pass_percent = 33;
/// In percent of the work that is done: what comes on top of that. At 0, a waterfall is 15% slower,
/// and at 60 it is 9% slower.
constexpr int straggler_work_percent = 12;
/// Up to this Z, three frames with a dynamic order take turns, and hide each other's latency. At 0,
/// (64, 192) is 3% slower, and at 128 every code is level.
constexpr int most_z_for_three_in_turn = 32;
/// Up to this Z, two do. At 0, Z = 48 is 6% slower, and at 384 the longest code is level.
constexpr int most_z_for_two_in_turn = 128;
/// In LLRs: so many pass the stages before the engine together, and stay in the first cache. At
/// 200, (256, 512) is 9% slower, and at 100,000 it is level.
constexpr int llrs_at_once = 12000;
/// So many plans may each have frames that wait to take turns. At 0 and at 16 the speed is level.
constexpr int waiting_plans = 4;
/// A frame that starts again costs what so many save by keeping no messages of their last visits.
/// At 0, which keeps them all, easy long frames are 4 to 10% slower. At 4, hard ones are 5% slower.
constexpr int frames_to_make_up_for_restart = 24;
/// In KiB: the sequences that one thread compiles to offsets. Frames that need more go on without.
/// At 0 the longest code is 15% slower, and at 2048 it is level.
constexpr int route_kibibytes = 256;
/// In KiB: the channel values of the frames that wait for a batch. At 0, which leaves room for 128
/// frames, and at 8192, (1000, 2000) is level.
constexpr int waiting_kibibytes = 1536;

} // namespace gr::nr_ldpc::speed
