#pragma once

#include <gnuradio/nr_ldpc/decoder.h>

#include <optional>

namespace gr::nr_ldpc
{

/// Notices when most frames fail, and a higher limit of iterations would have saved them.
class NR_LDPC_CORE_API LimitAdvice
{
public:
    explicit LimitAdvice(const Code& code) : code_(code) {}

    /// Takes a frame's n LLRs and its verdict. It decodes a few frames again, so it can be
    /// interrupted. It gives its advice only once.
    template <typename Llr>
    std::optional<std::string> observe(const DecoderOptions& options, const Llr* llr, bool ok)
    {
        if (!is_worth_a_try(options, ok))
            return {};
        return try_longer(options, {llr, llr + code_.n()});
    }

    /// If not, frames that pass need not be shown to it.
    bool is_suspicious() const { return trouble_ > 0 && !is_given_; }

private:
    bool is_worth_a_try(const DecoderOptions& options, bool ok);
    std::optional<std::string> try_longer(DecoderOptions options, const std::vector<float>& llr);

    Code code_;
    /// Rises with each frame that fails, and falls with each that passes.
    int trouble_ = 0;
    int tried_ = 0, saved_ = 0, most_iterations_ = 0;
    /// In frames that fail.
    int resting_ = 0, next_rest_ = 16;
    bool is_given_ = false;
};

} // namespace gr::nr_ldpc
