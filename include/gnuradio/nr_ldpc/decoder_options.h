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
    std::function<int64_t(const double* priorities, const int64_t* updates, int layers,
                          int64_t step)>
        choose;
};

/// A schedule's name, the base-graph rows that make one iteration, or a function.
using Schedule = std::variant<std::string, std::vector<int>, OwnSchedule>;

/// How to decode. Names are matched without regard to case, and '_' counts as '-'.
struct DecoderOptions {
    static constexpr int max_iterations = 1000;
    static constexpr int max_retries = 1024;
    static constexpr int max_osd = 64;
    /// The largest code that `osd` takes: its message bits, and the columns of its matrix.
    static constexpr int max_osd_k = 512, max_osd_columns = 4096;
    static constexpr int max_threads = 256;
    static constexpr int max_listed_layers = 4096;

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
    bool early_stop = true;
    /// The input times this is the true LLR. Empty means "auto": estimated for each frame.
    std::optional<double> llr_scale = 1.0;
    /// The bit that a positive LLR stands for.
    int positive_bit = 1;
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
};

/// The same options with every name in its canonical spelling. Throws if one is not allowed.
NR_LDPC_CORE_API DecoderOptions validated(DecoderOptions options);
/// The same, with the iteration limit that holds for this code.
NR_LDPC_CORE_API DecoderOptions validated(DecoderOptions options, const Code& code);

/// 10 for a 5G code. Any other gets enough to reach its standard's threshold.
NR_LDPC_CORE_API int default_iterations(const Code& code);

} // namespace gr::nr_ldpc
