#pragma once

#include "codec/limit_advice.h"

#include <gnuradio/logger.h>
#include <gnuradio/nr_ldpc/decoder.h>

#include <algorithm>

namespace gr::nr_ldpc
{

/// Whether values that should be LLRs are bits of 0 and 1, at any scale.
template <typename Llr>
bool looks_hard(const Llr* llr, int count)
{
    if (std::any_of(llr, llr + count, [](Llr value) { return value < 0; }))
        return false;
    const auto zeros = std::count(llr, llr + count, Llr{0});
    return zeros > count / 4 && zeros < count;
}

/// The cause and the cure, for the log.
std::string hard_bits_advice(int positive_bit);

/// Watches a decoder's frames, and logs once what is wrong with an input that could be mended.
class NR_LDPC_API InputHints
{
public:
    explicit InputHints(const Code& code);
    ~InputHints();
    InputHints(const InputHints&) = delete;
    InputHints& operator=(const InputHints&) = delete;

    /// Call for all frames, in order, with what they decoded to. LLRs behind the `available` ones
    /// are erasures. It may decode, so it can be interrupted.
    template <typename Llr>
    void observe(const DecoderOptions& options, const Llr* llr, int64_t available,
                 const uint8_t* bits, const FrameStatus* status, int64_t frames, gr::logger& log)
    {
        for (int64_t i = 0; i < frames && i * n_ < available && !given_; ++i) {
            const bool ok = status[i].ok;
            if (--frames_until_look_ <= 0 || !ok)
                look(options, llr + i * n_, bits + i * k_, ok, log, available - i * n_);
            if ((ok && !limit_.is_suspicious()) || (i + 1) * n_ > available)
                continue;
            if (const auto advice = limit_.observe(options, llr + i * n_, ok))
                log.warn("{:s}", *advice);
        }
    }

private:
    template <typename Llr>
    void look(const DecoderOptions& options, const Llr* llr, const uint8_t* bits, bool ok,
              gr::logger& log, int64_t available);

    struct Impl;
    std::unique_ptr<Impl> impl_;
    LimitAdvice limit_;
    const int k_, n_;
    int frames_until_look_ = 0;
    bool given_ = false;
};

} // namespace gr::nr_ldpc
