#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace gr::nr_ldpc
{

/// A function that chooses each layer. It gets, for each layer in use, its priority and how often
/// it has been updated, and `step` counts the frame's updates from 0. It returns an index into
/// those arrays. Threads call it at once, and for several frames in turn.
struct OwnSchedule {
    std::string name; ///< For messages.
    /// Returns the index of the next layer, from 0 to layers - 1.
    std::function<int64_t(const double* priorities, const int64_t* updates, int layers,
                          int64_t step)>
        choose;
};

/// A schedule's name, the base-graph rows that make one iteration, or a function.
using Schedule = std::variant<std::string, std::vector<int>, OwnSchedule>;

/// The word lengths of a MinSum in fixed point. A word of b bits holds -(2^(b-1) - 1) to
/// 2^(b-1) - 1 steps.
struct WordLengths {
    double step = 0;        ///< The LLR that one step stands for, from 1e-6 to 1e6.
    int llr_bits = 0;       ///< Of a channel value, from 2 to posterior_bits.
    int message_bits = 0;   ///< Of a check's message, from 2 to posterior_bits.
    int posterior_bits = 0; ///< Of a posterior and of a check's input, from 2 to 16.
};

/// Normalised and offset min-sum. docs/min-sum.md states its rounding and saturation.
///
/// @code
/// DecoderOptions options;
/// options.check_rule = MinSum{1, 0.5, WordLengths{0.25, 6, 5, 8}};
/// @endcode
struct MinSum {
    double scale = 1;  ///< The factor on the smallest input, from 1/256 to 1.
    double offset = 0; ///< The LLR that is then taken off. In fixed point, a multiple of the step.
    std::optional<WordLengths> word_lengths{}; ///< Empty means floats.
};

/// A function that computes the messages of one check. Threads call it at once.
struct OwnCheckRule {
    std::string name; ///< For messages.
    /// Reads `degree` inputs, and replaces as many messages, which hold those of the check's last
    /// update. All are LLRs in which a positive value means bit 0.
    std::function<void(const double* inputs, double* messages, int degree)> update;
};

/// What stands in for sum-product, if anything does.
using CheckRuleChoice = std::variant<std::monostate, MinSum, OwnCheckRule>;

/// How to decode. Names are matched without regard to case, and '_' counts as '-'.
struct DecoderOptions {
    static constexpr int max_iterations = 1000; ///< The largest `iterations`.
    static constexpr int max_retries = 1024;    ///< The largest `retries`.
    static constexpr int max_osd = 64;          ///< The largest `osd`.
    static constexpr int max_osd_k = 512; ///< The most message bits of a code that `osd` takes.
    static constexpr int max_osd_columns = 4096;   ///< The most columns of that code's matrix.
    static constexpr int max_threads = 256;        ///< The largest `threads`.
    static constexpr int max_listed_layers = 4096; ///< The longest list of layers.

    /// dyn-pebp, dyn-ebp, adaptive, tuned, quick, low-degree, lbp, lphd, channel, flooding or
    /// rd-rbp.
    Schedule schedule = "dyn-pebp";
    /// The iteration limit. 0 leaves it to the code: see default_iterations().
    int iterations = 0;
    /// Dyn-PEBP's penalty for each update, 0 to 1.
    double gamma = 0.35;
    /// fast, min-sum, exact, or auto: min-sum for a frame with margin, and otherwise fast.
    std::string arithmetic = "fast";
    /// layer, or check (exact arithmetic only).
    std::string granularity = "layer";
    /// Whether a frame ends as soon as it is `ok`.
    bool early_stop = true;
    /// The input times this is the true LLR. Empty means "auto": estimated for each frame.
    std::optional<double> llr_scale = 1.0;
    /// The bit that a positive LLR stands for.
    int positive_bit = 1;
    /// How many threads share the frames of a call.
    int threads = 1;
    /// The CRC that ends each message (16, 24A or 24B), if any. `ok` then requires it.
    std::optional<std::string> crc;
    /// exact or mean-field. Empty means exact for exact arithmetic, and mean-field otherwise.
    std::optional<std::string> priorities;
    /// The paper's lambda, P(bit 0) / P(bit 1), in the priorities (exact arithmetic only).
    double prior_ratio = 1.0;
    /// The decay of residuals in rd-rbp.
    double beta = 0.95;
    /// How many more attempts a frame that failed may get (8-bit arithmetics only).
    int retries = 0;
    /// How many searches by ordered statistics such a frame may get after those.
    int osd = 0;
    /// The chance that retries or searches call a frame of noise `ok`. Empty means the CRC's own
    /// rate, and 0.03 without one.
    std::optional<double> false_alarm;
    /// If set, this replaces `arithmetic`, which then reads "exact": it runs on the same engine.
    CheckRuleChoice check_rule{};
};

/// Checks options.
/// @param options Any options.
/// @return The same, with every name in its canonical spelling.
/// @throws std::invalid_argument An option is not allowed, alone or beside another.
NR_LDPC_CORE_API DecoderOptions validated(DecoderOptions options);
/// Checks options for a code.
/// @param options Any options.
/// @param code The code that they are for.
/// @return The same, with canonical names and the iteration limit that holds for this code.
/// @throws std::invalid_argument An option is not allowed, or the code is too long for `osd`.
NR_LDPC_CORE_API DecoderOptions validated(DecoderOptions options, const Code& code);

/// Gives the iteration limit that holds unless one is set.
/// @param code Any code.
/// @return 10 for a 5G code. Any other gets 50, or 100 if a frame has 4,000 bits or more.
NR_LDPC_CORE_API int default_iterations(const Code& code);

} // namespace gr::nr_ldpc
