// The decoder's tuned numbers that change its results. Those that change only speed are in speed.h.
//
// A pass is the edge work of updating every layer once. A frame's load is defined in
// schedule/ladder.h. The Numba reference reads these numbers through the bindings.
//
// A figure after "At" is what that other value does, from benchmarks/errors/constants.py, which
// names the frames. Speeds are from one Zen 3 core, and differences under 4% count as level.
#pragma once

namespace gr::nr_ldpc::policy
{

// The default limit of iterations.

/// That of release 1.0, which users' results rest on.
constexpr int iterations_on_5g = 10;
/// On other codes. At DVB-S2's thresholds, 10 lose every frame, 25 up to a third, and 50 none. On
/// 802.11n's (972, 1944) and shorter codes, 100 save under a sixth of what 50 lose.
constexpr int iterations_on_short_matrix = 50, iterations_on_long_matrix = 100;
/// In bits. AR4JA's (4096, 8192) loses three times as many frames at 50 iterations as at 100.
constexpr int least_n_for_slow_waterfall = 4000;

// When to test for a stop.

/// Tests in a pass. At 2 the default is up to 9% slower, and at 3 and 18 it is level.
constexpr int stop_tests = 6;
/// The same where a batch must test every layer, which is on other codes than 5G's. At 6, Wi-Fi's
/// codes are 12% slower.
constexpr int costly_stop_tests = 2;
/// The same for adaptive, whose frames nearly always go in batches. At 2 it is 7% slower.
constexpr int costly_adaptive_tests = 1;
/// Up to this Z, tests are spaced for a batch, in which they cost more. At 32, Wi-Fi's Z = 81 is
/// 14% slower or more. At 384, DVB's Z = 360 is level.
constexpr int most_z_for_sparse_tests = 128;
/// Tests in a pass of a stored sequence, up to that Z. At 2 and at 6 the speed is level.
constexpr int sparse_sequence_tests = 4;
/// In edges: the least between two tests, which is one core row of base graph 1. At 5 and at 60 the
/// speed is level.
constexpr int least_test_spacing = 19;
/// In quarters of a stored sequence: where its first test comes. At 4, batches of short codes are
/// up to 14% quicker, but every frame then does the whole sequence.
constexpr int first_test_quarters = 3;
/// The same for a sequence of under a pass, or on few layers, which may well end much sooner. At 1
/// and at 4 the speed is level.
constexpr int early_first_test_quarters = 2;

// What `ok` needs.

/// Below this Z, 5G's four core rows alone have light codewords. At 64, no frame of 50,000 changes
/// on Z = 52.
constexpr int least_z_without_light_words = 32;
/// In steps of the 8-bit LLRs: a decoder that passes through such a word is less sure of it than
/// this. It leaves 5 wrong `ok` in 200,000 frames of (64, 192). At 1 there are 6, and at 12 there
/// are 3 for 4% of the speed.
constexpr int light_word_margin = 4;

// Which stored sequence a frame takes.

/// In iterations. Below this limit, a frame that was misjudged has no time to make up for it, so
/// short codes with few layers go by Dyn-PEBP. That is cautious: at 3, (256, 512) in Gaussian noise
/// is 2.5 times as quick with 5 iterations, and loses no more. At 20 it is as much slower with 10.
constexpr int roomy_limit = 10;
/// In sixteenths of a pass: the sequence for a frame whose load is unknown. At 8 and at 80, 64QAM
/// is about 30% slower.
constexpr int sequence_for_unknown_load = 37;
/// In bits. With fewer, chance decides more of a frame's fate than its load does. At 9000, k = 3000
/// is a third slower with 5 iterations. At 500, k = 1000 is 1.6 times as quick.
constexpr int least_k_for_steady_load = 2000;
/// With fewer layers than this, one more pass costs less than a longer sequence. At 32, (64, 192)
/// is level. At 8, (256, 512) escapes the caution of `roomy_limit`.
constexpr int few_layers = 16;
/// The same with a CRC, whose sequences are shorter. At 24, rate 2/3 is 7% slower. At 2, rate 0.88
/// is level.
constexpr int few_layers_with_crc = 10;
/// In sixteenths of a pass. A shorter sequence leans on each of its layers. At 128 a code between
/// two stored graphs is 10% slower, and at 8 it is level.
constexpr int long_sequence = 32;
/// In 256ths: how far each doubling of k moves a sequence's load from its short to its long value.
/// At 12, k = 1000 is 19% slower, and at 48 it is level.
constexpr int long_weight_per_octave = 24;
/// In 256ths: that weight at k = 1, before it is held to 0 or more. At -160, k = 1000 is 17%
/// slower, and at 48 it is level.
constexpr int long_weight_at_one_bit = -56;
/// In 256ths: the most of that weight on a code with few layers. At 64 and at 256 it is level.
constexpr int long_weight_on_few_layers = 192;
/// In passes: the end of the longest sequence, which every frame gets before the limit. It loses 74
/// frames of 4,000 at the waterfall. At 0 it loses 125, and at 6 it loses 95.
constexpr int longest_ending = 3;
/// In iterations. Above this limit, the hardest frames keep that ending for last. At 2 and at 20,
/// the frames lost differ by under 2%.
constexpr int most_iterations_for_one_sequence = 5;
/// In 255ths of a bit. No sequence expects the shared bits to lack so much more than the others. At
/// 255, a fade on those bits loses 7 frames for 2. At 0, Gaussian noise is 2.4 times slower.
constexpr int uneven_equivocation = 32;
/// In 255ths of a bit, over all those other bits: what chance may add to that. At 0, (40, 80) is 8%
/// slower, and at 4096 it is level.
constexpr int uneven_by_chance = 1024;
/// In LLRs. A run of so many zeros is an erasure, which no sequence expects either. This is not
/// tuned: it is one machine word.
constexpr int erased_run = 8;

// Where arithmetic="auto" uses min-sum.

/// In sixteenths of a pass. Min-sum wastes work on weak LLRs, so it takes only a sequence's end. At
/// 45, short codes are level, and (528, 1320) loses 40 frames of a million for 32.
constexpr int min_sum_window = 32;
/// The same for adaptive from `least_k_for_steady_load` on, as far as the limit has room. At 32,
/// long codes of low rate are up to 8% slower, and lose as many frames.
constexpr int long_min_sum_window = 45;
/// In sixteenths of a pass: how long it goes on behind a sequence, for frames that are late. At 0
/// and at 32 the speed is level.
constexpr int min_sum_grace = 10;
/// The iteration limit must be so many times that window, so that `fast` has time to take over. At
/// 1, 5 iterations lose 106 frames for 57. At 14, 20 iterations are 12% slower.
constexpr int limit_per_min_sum_window = 7;
/// In sixteenths of a pass: the longest sequence that ends in min-sum. At 8, easy frames are 17%
/// slower. At 56 they are level, and Dyn-PEBP on harder ones gains 14%.
constexpr int longest_min_sum_sequence = 27;
/// The same where adaptive has load to spare: with a CRC, or with the scale that "auto" finds. At
/// 27 it is 5% slower. At 80 it is level over the benchmark's points.
constexpr int longest_spare_min_sum_sequence = 56;
/// The same for other schedules at that scale, whose small LLRs lose much to min-sum's offset. At 8
/// and at 40 the speed is within 5%.
constexpr int longest_scaled_min_sum_sequence = 19;
/// In 64ths: how much less load a sequence takes if it ends in min-sum. At 0 the longest code is 7%
/// slower, and at 4 it is 23% slower.
constexpr int min_sum_spare = 1;
/// The same for adaptive on few bits, where a frame that outlasts its sequence holds up a batch. At
/// 0, (528, 1320) is 11% slower, and at 8 it is level.
constexpr int short_min_sum_spare = 3;
/// In percent of the load at which a code without sequences begins to decode: the highest that gets
/// min-sum. At 60, Wi-Fi's easy frames are 22% slower. At 120 its waterfall is 12% quicker.
constexpr int plain_min_sum_load_percent = 88;
/// In percent of the limit: how long it then lasts. At 10, a limit of 10 is 11% slower. At 100 it
/// is 10% quicker, but leaves `fast` no time.
constexpr int plain_min_sum_percent = 40;
/// In passes: the most of that. At 3, Wi-Fi is 11% slower, and at 20 it is level.
constexpr int most_plain_min_sum_passes = 10;
/// In ones of a column, on average. Min-sum's overstatement adds up over a bit's checks. On the
/// zoo's codes it is harmless up to 10, and loses 50 times the frames at 33.
constexpr int heaviest_column_for_min_sum = 8;

// Where llr_scale="auto" puts the LLRs of a code other than 5G's.

/// In bits, for each square root of n: what a frame at rate 1/2 needs beyond the code's erasure
/// threshold. At BLER 1e-2, the codes of benchmarks/errors/zoo.py have 0.4 to 1.4 of these. Too
/// large a scale costs more than too small a one.
constexpr double information_per_root_bit = 0.7;
/// In bits for each LLR. Above this, a frame's few weakest LLRs would set its scale: at 0.98, the
/// zoo's Hamming code loses 0.35 dB.
constexpr double most_needed_information = 0.93;

// Decoding a frame again.

/// LLRs that are so many times too large may have misled the plan. At 3, LLRs of twice the size
/// lose 861 frames of 1,000 for 1. At 1.1 nothing changes.
constexpr double overstated_scale = 1.5;
/// A weak group of LLRs gets its own attempt if it needs so many times the frame's scale. With
/// three quarters of a frame 50 times too weak, it loses 246 of 4,000. At 50 it loses 334. At 1.2
/// it loses 14, for 5% of the speed.
constexpr double weak_group_scale = 2;
/// In iteration limits. Round r of the retries gets r of them, up to this. At 1, (128, 256) loses
/// 130 frames for 88, and at 6 it loses 85.
constexpr int longest_retry = 3;
/// In iteration limits: the attempt that confirms a word that only its CRC vouches for. At 1, one
/// more frame of 4,000 is lost, and at 4 none fewer.
constexpr int confirmation_limits = 2;
/// In iterations: the least of that. At 2, a limit of 1 loses 11 of its 321 good frames. At 100 it
/// gains none.
constexpr int least_confirmation = 30;

// The search by ordered statistics. benchmarks/errors/short_codes.py measures what it gives.

/// In steps of the 8-bit LLRs: a word is `ok` only if it is e^2 times as likely as the next. It
/// loses 56 frames of (64, 128), 9 of them as `ok`. At 1 those are 48 and 13, and at 30, 90 and 7.
constexpr int clear_lead = 12;
/// Retries on (64, 128) let about this share of noise through in release 1.2, and lost no more
/// frames to the test than they do with it.
constexpr double false_alarm_without_crc = 0.03;

struct SearchStart {
    /// Dyn-PEBP, or else the layers in order.
    bool is_dynamic;
    int iterations;
};
/// The decodings whose posteriors the searches start from. Early ones are least misled by cycles.
constexpr SearchStart search_starts[] = {{true, 3},  {true, 1}, {false, 2},  {true, 6},
                                         {false, 4}, {true, 2}, {false, 10}, {true, 20}};
/// In positions. Further searches erase bits that are this far apart. It is no lifting size's
/// factor. It loses 59 frames of 1,500. At 7 it loses 64, and at 37 it loses 60.
constexpr int erasure_spacing = 17;
/// How many received bits, the surest behind the pivots, judge a word before it is weighed in full.
/// This is not tuned: it is one machine word.
constexpr int judges = 64;
/// In percent of the weakest pivots: so many must change a bit, or it would pass nearly every word.
/// At 0, (128, 512) loses 30 frames for 37, but is 100 times slower. At 40 it is level.
constexpr int least_judging_percent = 20;
/// In percent of their summed sizes. A random word contradicts 50 of those, and the right one 15.
/// At 25 and at 45, (128, 256) loses as many frames.
constexpr int most_judged_percent = 36;
/// Three or four flips are tried among so many of the weakest pivots. It loses 88 frames of 2,000.
/// At 40 it loses 96 at twice the speed, and at 128 it loses 83 at 0.4 times.
constexpr int matched_pivots = 80;
/// Such flips must put so many judges right. At 6 it loses 74 of those frames at a third of the
/// speed, and at 14 it loses 92 at 1.2 times.
constexpr int matched_judges = 10;

} // namespace gr::nr_ldpc::policy
