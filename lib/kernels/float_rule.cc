#include "kernels/float_rule.h"

#include "base/interruption.h"
#include "base/require.h"
#include "kernels/exact.h"

#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

float largest_in(int bits) { return static_cast<float>((1 << (bits - 1)) - 1); }

std::string listed(const double* values, int count)
{
    constexpr int most_shown = 20;
    std::string text;
    for (int index = 0; index < std::min(count, most_shown); ++index)
        text += joined(index > 0 ? ", " : "", values[index]);
    return joined("[", text, count > most_shown ? ", ...]" : "]");
}

} // namespace

FloatRule::FloatRule(const CheckRuleChoice& choice)
{
    if (const auto* own = std::get_if<OwnCheckRule>(&choice))
        own_ = *own;
    const auto* const rule = std::get_if<MinSum>(&choice);
    if (!rule)
        return;
    if (!rule->word_lengths) {
        min_sum_ = {static_cast<float>(rule->scale), static_cast<float>(rule->offset),
                    message_limit, false};
        return;
    }
    const auto [step, llr_bits, message_bits, posterior_bits] = *rule->word_lengths;
    posterior_limit = largest_in(posterior_bits);
    format = {static_cast<float>(1 / step), largest_in(llr_bits), posterior_limit, true};
    min_sum_ = {static_cast<float>(std::nearbyint(rule->scale * scale_steps) / scale_steps),
                static_cast<float>(std::nearbyint(rule->offset / step)), largest_in(message_bits),
                true};
}

void FloatRule::reply(const ExactKernels& kernels, const float* inputs, int degree, int checks,
                      int stride, float* messages) const
{
    if (min_sum_)
        kernels.min_sum(inputs, degree, stride, *min_sum_, messages);
    else if (own_.update)
        reply_by_function(inputs, degree, checks, stride, messages);
    else
        kernels.check_messages(inputs, degree, stride, messages);
}

void FloatRule::reply_by_function(const float* inputs, int degree, int checks, int stride,
                                  float* messages) const
{
    std::array<double, max_degree> given, replies;
    for (int check = 0; check < checks; ++check) {
        for (int edge = 0; edge < degree; ++edge) {
            given[edge] = inputs[edge * stride + check];
            replies[edge] = messages[edge * stride + check];
        }
        own_.update(given.data(), replies.data(), degree);
        for (int edge = 0; edge < degree; ++edge) {
            if (std::isnan(replies[edge]))
                refuse("the check rule ", own_.name, " gave NaN for the inputs ",
                       listed(given.data(), degree));
            messages[edge * stride + check] = static_cast<float>(
                std::clamp<double>(replies[edge], -message_limit, message_limit));
        }
        // A user's function may be slow.
        Interruption::poll();
    }
}

} // namespace gr::nr_ldpc
