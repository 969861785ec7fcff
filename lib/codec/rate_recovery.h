#pragma once

#include "code/rate_matching.h"
#include "codec/llr_scale.h"
#include "codec/soft_combiner.h"
#include "kernels/interleave.h"
#include "kernels/llr.h"

#include <gnuradio/nr_ldpc/decoder_options.h>

#include <algorithm>
#include <type_traits>

namespace gr::nr_ldpc
{

/// How an arithmetic holds channel LLRs.
template <typename Value>
struct ChannelFormat {
    float steps_per_llr;
    float limit;
    Value known_zero;
};

/// The inverse of rate matching: from received LLRs to a decoder's channel values, Z for each
/// column, in the paper's sign.
template <typename Value>
class RateRecovery
{
public:
    RateRecovery(const Code& code, const DecoderOptions& options, ChannelFormat<Value> format)
        : code_(code), scale_(options.llr_scale), format_(format),
          signed_steps_(options.positive_bit == 1 ? -format.steps_per_llr : format.steps_per_llr),
          punctured_(punctured_columns * code.lifting_size()), repeats_(repeats_bits(code))
    {
        if (!repeats_)
            for_each_selected_run(code, [&](int position, int sent, int length) {
                runs_.push_back({punctured_ + position, sent, length, &llr_kernels(length)});
            });
    }

    /// Sets what recover() leaves alone: the bits that are not sent, and the filler.
    void prepare(Value* channel) const
    {
        std::fill_n(channel, punctured_ + code_.mother_length(), Value{0});
        mark_filler(channel);
    }

    /// Returns the clarity of the frame's LlrScale.
    template <typename In>
    int recover(const In* llr, Value* channel)
    {
        if (repeats_)
            return recover_repeats(llr, channel);
        const LlrScale gain = gain_for(llr, code_.n());
        if (code_.qm() > 1)
            deinterleave(llr, gain.factor, channel);
        else
            for (const Run& run : runs_)
                run.kernels->scale(llr + run.sent, run.length, gain.factor, format_.limit,
                                   channel + run.position);
        return gain.clarity;
    }

    /// From the sums of a SoftCombiner. It writes to bits that recover() leaves alone.
    int recover_combined(const float* buffer, Value* channel) const
    {
        const size_t length = code_.buffer_length();
        const LlrScale gain = gain_for(buffer, length);
        kernels_.scale(buffer, length, gain.factor, format_.limit, channel + punctured_);
        mark_filler(channel);
        return gain.clarity;
    }

    /// From channel values back to LLRs in the user's sign.
    void to_llrs(const Value* values, float* llr) const
    {
        for (int i = 0; i < code_.k(); ++i)
            llr[i] = values[i] / signed_steps_;
    }

    /// The extrinsic LLRs of the frame that recover() was last given. `learnt` is what
    /// the checks added to the channel value of each bit of the codeword.
    template <typename In, typename Learnt>
    void to_extrinsic(const In* llr, const Learnt* learnt, float* extrinsic) const
    {
        const int qm = code_.qm(), symbols = code_.n() / qm;
        const float gain = repeats_ ? gain_for(sums_.data(), sums_.size()).factor : 0;
        for_each_selected_run(code_, [&](int position, int sent, int length) {
            for (const int end = sent + length; sent < end; ++sent, ++position) {
                const int index = sent % symbols * qm + sent / symbols;
                float steps = learnt[punctured_ + position];
                if (repeats_) {
                    const float own = llr[index] == llr[index] ? llr[index] : 0;
                    const float others = sums_[position] - std::clamp(own, -sum_limit, sum_limit);
                    steps += std::clamp(gain * others, -format_.limit, format_.limit);
                }
                extrinsic[index] = steps / signed_steps_;
            }
        });
    }

private:
    struct Run {
        int position, sent, length;
        const LlrKernels* kernels;
    };

    void mark_filler(Value* channel) const
    {
        std::fill_n(channel + code_.k(), code_.filler_bits(), format_.known_zero);
    }

    template <typename In>
    LlrScale gain_for(const In* llr, size_t count) const
    {
        if (scale_)
            return {static_cast<float>(signed_steps_ * *scale_)};
        const LlrScale found = survey_llrs(llr, count, static_cast<double>(code_.k()) / count);
        return {signed_steps_ * found.factor, found.clarity};
    }

    /// Scales and deinterleaves, in pieces that stay in the cache.
    template <typename In>
    void deinterleave(const In* llr, float gain, Value* channel) const
    {
        constexpr size_t room = 2560;
        const size_t qm = code_.qm(), symbols = code_.n() / qm, piece = room / qm / 64 * 64;
        Value scaled[room], scratch[room], rows[room];
        for (size_t first = 0; first < symbols; first += piece) {
            const size_t count = std::min(piece, symbols - first);
            kernels_.scale(llr + first * qm, count * qm, gain, format_.limit, scaled);
            if (runs_.size() == 1) {
                Value* const target = channel + runs_.front().position + first;
                interleaver_.split(scaled, {target, qm, count, symbols}, scratch);
                continue;
            }
            interleaver_.split(scaled, {rows, qm, count, count}, scratch);
            for (size_t row = 0; row < qm; ++row)
                place(&rows[row * count], static_cast<int>(row * symbols + first),
                      static_cast<int>(count), channel);
        }
    }

    /// Copies the values of the bits from `sent` on to their positions.
    void place(const Value* values, int sent, int count, Value* channel) const
    {
        for (const Run& run : runs_) {
            const int from = std::max(sent, run.sent);
            const int to = std::min(sent + count, run.sent + run.length);
            if (from < to)
                std::copy_n(values + (from - sent), to - from,
                            channel + run.position + (from - run.sent));
        }
    }

    // Repeats add up before they are rounded, since each alone may be less than a step.
    template <typename In>
    int recover_repeats(const In* llr, Value* channel)
    {
        sums_.assign(code_.buffer_length(), 0.0F);
        if constexpr (std::is_same_v<In, float>) {
            combiner_.add(code_, llr, sums_.data());
        } else {
            widened_.assign(llr, llr + code_.n());
            combiner_.add(code_, widened_.data(), sums_.data());
        }
        return recover_combined(sums_.data(), channel);
    }

    Code code_;
    std::optional<double> scale_;
    ChannelFormat<Value> format_;
    float signed_steps_;
    int punctured_;
    bool repeats_;
    const LlrKernels& kernels_ = llr_kernels();
    const InterleaveKernels& interleaver_ = interleave_kernels();
    std::vector<Run> runs_;
    SoftCombiner combiner_;
    std::vector<float> sums_, widened_;
};

} // namespace gr::nr_ldpc
