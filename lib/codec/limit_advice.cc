#include "codec/limit_advice.h"

#include "base/require.h"

#include <algorithm>

namespace gr::nr_ldpc
{
namespace
{

/// Where a tenth of the frames fail, the trouble reaches this about once in 60,000 frames.
constexpr int worrying_trouble = 5;
/// Of so many frames that are decoded again, so many must be saved.
constexpr int tries = 4, least_saved = 3;
/// In frames that fail. With such rests, the tries add under 1% to a hopeless stream.
constexpr int longest_rest = 4096;

} // namespace

bool LimitAdvice::is_worth_a_try(const DecoderOptions& options, bool ok)
{
    trouble_ = std::clamp(trouble_ + (ok ? -1 : 1), 0, 2 * worrying_trouble);
    if (ok || is_given_ || trouble_ < worrying_trouble)
        return false;
    if (resting_ > 0) {
        --resting_;
        return false;
    }
    // A user's function should see only the user's frames, and no more updates than the limit.
    return options.iterations < DecoderOptions::max_iterations && options.early_stop &&
           !std::holds_alternative<OwnSchedule>(options.schedule) &&
           !std::holds_alternative<OwnCheckRule>(options.check_rule);
}

std::optional<std::string> LimitAdvice::try_longer(DecoderOptions options,
                                                   const std::vector<float>& llr)
{
    const int limit = options.iterations;
    options.iterations = std::clamp(5 * limit, default_iterations(code_), options.max_iterations);
    options.threads = 1;
    options.retries = options.osd = 0;
    std::vector<uint8_t> bits(code_.k());
    FrameStatus status;
    Decoder(code_, options).decode(llr.data(), 1, {bits.data(), &status});
    ++tried_;
    if (status.ok) {
        ++saved_;
        most_iterations_ = std::max(most_iterations_, status.iterations);
    }
    if (tried_ - saved_ > tries - least_saved) {
        tried_ = saved_ = most_iterations_ = 0;
        resting_ = next_rest_;
        next_rest_ = std::min(4 * next_rest_, longest_rest);
    }
    if (saved_ < least_saved)
        return {};
    is_given_ = true;
    return joined("many frames fail at the limit of ", limit, " iterations, but those that were ",
                  "tried again decoded within ", most_iterations_,
                  ": set iterations=", options.iterations);
}

} // namespace gr::nr_ldpc
