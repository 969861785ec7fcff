// The decoder's tuned numbers that change its results. Those that change only speed are in speed.h.
//
// A pass is the edge work of updating every layer once. A frame's load is defined in
// schedule/ladder.h. The Numba reference reads these numbers through the bindings.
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

/// Tests in a pass.
constexpr int stop_tests = 6;
/// The same where a batch must test every layer, which is on other codes than 5G's.
constexpr int costly_stop_tests = 2;
/// Up to this Z, tests are spaced for a batch, in which they cost more.
constexpr int most_z_for_sparse_tests = 128;
/// Tests in a pass of a stored sequence, up to that Z.
constexpr int sparse_sequence_tests = 4;
/// In edges. Closer tests cost more than they save.
constexpr int least_test_spacing = 19;
/// In quarters of a stored sequence: where its first test comes.
constexpr int first_test_quarters = 3;
/// The same for a sequence of under a pass, or on few layers, which may well end much sooner.
constexpr int early_first_test_quarters = 2;

// What `ok` needs.

/// Below this Z, 5G's four core rows alone have light codewords.
constexpr int least_z_without_light_words = 32;
/// In steps of the 8-bit LLRs. A decoder may pass through such a word, but is never this sure of
/// it.
constexpr int light_word_margin = 4;

// Which stored sequence a frame takes.

/// In iterations. Below this limit, a frame that was misjudged has no time to make up for it.
constexpr int roomy_limit = 10;
/// In sixteenths of a pass: the sequence for a frame whose load is unknown.
constexpr int sequence_for_unknown_load = 37;
/// In bits. With fewer, chance decides more of a frame's fate than its load does.
constexpr int least_k_for_steady_load = 2000;
/// With fewer layers than this, one more pass costs less than a longer sequence.
constexpr int few_layers = 16;
/// The same with a CRC, whose sequences are shorter.
constexpr int few_layers_with_crc = 10;
/// In sixteenths of a pass. A shorter sequence leans on each of its layers.
constexpr int long_sequence = 32;
/// In 256ths: how far each doubling of k moves a sequence's load from its short to its long value.
constexpr int long_weight_per_octave = 24;
/// In 256ths: that weight at k = 1, before it is held to 0 or more.
constexpr int long_weight_at_one_bit = -56;
/// In 256ths: the most of that weight on a code with few layers.
constexpr int long_weight_on_few_layers = 192;
/// In passes: the end of the longest sequence, which every frame gets before the limit.
constexpr int longest_ending = 3;
/// In iterations. Above this limit, the hardest frames keep that ending for last.
constexpr int most_iterations_for_one_sequence = 5;
/// In 255ths of a bit. No sequence expects the shared bits to lack so much more than the others.
constexpr int uneven_equivocation = 32;
/// In 255ths of a bit, over all those other bits: what chance may add to that.
constexpr int uneven_by_chance = 1024;
/// In LLRs. A run of so many zeros is an erasure, which no sequence expects either.
constexpr int erased_run = 8;

// Where arithmetic="auto" uses min-sum.

/// In sixteenths of a pass. Min-sum wastes work on weak LLRs, so it takes only a sequence's end.
constexpr int min_sum_window = 32;
/// In sixteenths of a pass: how long it goes on behind a sequence, for frames that are late.
constexpr int min_sum_grace = 10;
/// The iteration limit must be so many times that window, so that `fast` has time to take over.
constexpr int limit_per_min_sum_window = 7;
/// In sixteenths of a pass: the longest sequence that ends in min-sum.
constexpr int longest_min_sum_sequence = 27;
/// The same where adaptive has load to spare: with a CRC, or with the scale that "auto" finds.
constexpr int longest_spare_min_sum_sequence = 56;
/// The same for other schedules at that scale, whose small LLRs lose much to min-sum's offset.
constexpr int longest_scaled_min_sum_sequence = 19;
/// In 64ths: how much less load a sequence takes if it ends in min-sum.
constexpr int min_sum_spare = 1;
/// The same for adaptive on few bits, where a frame that outlasts its sequence holds up a batch.
constexpr int short_min_sum_spare = 3;
/// In percent of the load at which a code without sequences begins to decode: the highest that gets
/// min-sum. Above it, min-sum's extra passes cost more than they save.
constexpr int plain_min_sum_load_percent = 88;
/// In percent of the limit: how long it then lasts.
constexpr int plain_min_sum_percent = 40;
/// In passes: the most of that.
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

/// LLRs that are so many times too large may have misled the plan.
constexpr double overstated_scale = 1.5;
/// A weak group of LLRs gets its own attempt if it needs so many times the frame's scale.
constexpr double weak_group_scale = 2;
/// In iteration limits. Round r of the retries gets r of them, up to this.
constexpr int longest_retry = 3;
/// In iteration limits: the attempt that confirms a word that only its CRC vouches for.
constexpr int confirmation_limits = 2;
/// In iterations: the least of that.
constexpr int least_confirmation = 30;

// The search by ordered statistics. benchmarks/errors/short_codes.py measures what these give.

/// In steps of the 8-bit LLRs: a word is `ok` only if it is e^2 times as likely as the next.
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
/// factor.
constexpr int erasure_spacing = 17;
/// How many received bits, the surest behind the pivots, judge a word before it is weighed in full.
constexpr int judges = 64;
/// In percent of the weakest pivots: so many must change a bit, or it would pass nearly every word.
constexpr int least_judging_percent = 20;
/// In percent of their summed sizes. A random word contradicts 50 of those, and the right one 15.
constexpr int most_judged_percent = 36;
/// Three or four flips are tried among so many of the weakest pivots, if they put so many judges
/// right. That takes about as long as trying all pairs at k = 128.
constexpr int matched_pivots = 80;
constexpr int matched_judges = 10;

} // namespace gr::nr_ldpc::policy
