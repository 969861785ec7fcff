// The check rules of the engine in floats: sum-product, min-sum, or a user's function.
#pragma once

#include <gnuradio/nr_ldpc/decoder_options.h>

#include <limits>

namespace gr::nr_ldpc
{

struct ExactKernels;

/// What an engine's channel values stand for.
struct ValueFormat {
    /// How many make an LLR of 1.
    float steps;
    /// The largest that is received, and that of a bit that is known to be 0.
    float limit, known;
    /// Whether they are whole numbers, though they are kept in floats.
    bool is_rounded = false;
};

/// In an engine's own steps.
struct MinSumSizes {
    float scale, offset, limit;
    bool is_rounded;
};

/// Fixed point runs in floats too, which hold its whole numbers exactly.
class FloatRule
{
public:
    /// A scale in 256ths times a value of 16 bits still fits in a float's 24.
    static constexpr int scale_steps = 256, most_bits = 16;
    /// In LLRs. Without a bound, messages would grow from pass to pass until they overflow.
    static constexpr float message_limit = 1000;

    explicit FloatRule(const CheckRuleChoice& choice);

    /// Equation (2) or its stand-in, for `checks` checks whose edges are `stride` floats apart.
    /// `messages` hold those of the last update.
    void reply(const ExactKernels& kernels, const float* inputs, int degree, int checks, int stride,
               float* messages) const;

    /// Two messages of sum-product can overturn any channel value.
    ValueFormat format{1, 50, 1000};
    float posterior_limit = std::numeric_limits<float>::infinity();

private:
    void reply_by_function(const float* inputs, int degree, int checks, int stride,
                           float* messages) const;

    std::optional<MinSumSizes> min_sum_;
    OwnCheckRule own_;
};

} // namespace gr::nr_ldpc
