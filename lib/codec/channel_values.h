#pragma once

#include "codec/attempt.h"
#include "codec/llr_scale.h"
#include "codec/settings.h"
#include "codec/soft_combiner.h"
#include "kernels/exact.h"
#include "kernels/interleave.h"
#include "kernels/llr.h"

#include <algorithm>
#include <cmath>
#include <type_traits>

namespace gr::nr_ldpc
{

/// From received LLRs to an engine's channel values, in the paper's sign, and back.
template <typename Engine>
class ChannelValues
{
public:
    using Value = typename Engine::Value;

    ChannelValues(const FrameFormat& format, const Settings& settings)
        : graph_(format.graph), placement_(format.placement), format_(Engine::format(settings)),
          signed_steps_(settings.sign * format_.steps),
          finder_(settings.schedule.iterations,
                  static_cast<double>(graph_.needed_information) / graph_.k)
    {
        constexpr size_t most_runs = 256;
        const bool is_scattered = placement_.runs.size() > most_runs;
        for (const auto [position, sent, length] : placement_.runs) {
            if (placement_.repeats || (placement_.ways > 1 && !is_scattered))
                break;
            if (placement_.ways == 1 && scattered_.empty() && (length >= 64 || !is_scattered))
                run_kernels_.push_back(&llr_kernels(length));
            else
                for (int bit = 0; bit < length; ++bit)
                    scattered_.push_back(position + bit);
        }
        scaled_.resize(scattered_.size());
        if (const std::vector<int> in_order = scattered_; placement_.ways > 1)
            for (size_t sent = 0; sent < in_order.size(); ++sent)
                scattered_[placement_.interleaved(static_cast<int>(sent))] = in_order[sent];
        if (std::is_same_v<Value, int8_t> && run_kernels_.size() == placement_.runs.size())
            find_spans();
    }

    /// Makes room for so many frames, with the bits that are known or not sent.
    void prepare(Slots<Value>& slots, size_t frames) const
    {
        const size_t ready = slots.count();
        slots.grow_to(frames);
        for (size_t slot = ready; slot < frames; ++slot)
            mark_known(slots[slot]);
    }

    /// Fills the channel values of at most `most_frames`. Without a factor, it finds one for
    /// each. It leaves the scales that it used. Returns whether it could fill in `lacking` on the
    /// way.
    template <typename In>
    bool recover(const In* const* llr, size_t count, std::optional<double> factor,
                 Value* const* channels, LlrScale* scales, Equivocation* lacking = nullptr)
    {
        if (placement_.repeats) {
            for (size_t frame = 0; frame < count; ++frame)
                scales[frame] = recover_repeats(llr[frame], factor, channels[frame]);
            return false;
        }
        std::array<float, most_frames> gains;
        if (factor)
            std::fill_n(scales, count, LlrScale{static_cast<float>(*factor)});
        else
            finder_.find(llr, count, placement_.n, graph_.k, scales);
        for (size_t frame = 0; frame < count; ++frame)
            gains[frame] = signed_steps_ * scales[frame].factor;
        if constexpr (std::is_same_v<Value, int8_t>) {
            if (lacking && span_kernels_) {
                const LlrSpan* const spans = spans_.data();
                std::get<LlrKernels::ScaleAndGrade<In>>(span_kernels_->graders)(
                    {llr, gains.data(), count, spans, spans + shared_spans_, spans + spans_.size(),
                     channels, lacking},
                    format_.limit);
                return true;
            }
        }
        const Placement::Run* run = placement_.runs.data();
        for (const LlrKernels* kernels : run_kernels_) {
            const auto [position, sent, length] = *run++;
            kernels->scale(LlrRuns<In, Value>{llr, gains.data(), count, size_t(sent),
                                              size_t(length), channels, size_t(position)},
                           format_.limit);
        }
        for (size_t frame = 0; placement_.ways > 1 && scattered_.empty() && frame < count; ++frame)
            deinterleave(llr[frame], gains[frame], channels[frame]);
        for (size_t frame = 0; !scattered_.empty() && frame < count; ++frame) {
            Value* const channel = channels[frame];
            kernels_.scale(llr[frame] + run->sent, scaled_.size(), gains[frame], format_.limit,
                           scaled_.data());
            const Value* value = scaled_.data();
            HWY_UNROLL(4)
            for (const int position : scattered_)
                channel[position] = *value++;
        }
        std::for_each(channels, channels + count, [&](Value* channel) { round(channel); });
        return false;
    }

    LlrScale recover(const float* llr, std::optional<double> factor, Value* channel)
    {
        LlrScale scale;
        recover(&llr, 1, factor, &channel, &scale);
        return scale;
    }

    /// The posteriors of the message, as LLRs in the user's sign.
    void to_soft(const Value* posteriors, float* soft) const
    {
        for (int i = 0; i < graph_.k; ++i)
            soft[i] = posteriors[graph_.message_position(i)] / signed_steps_;
    }

    /// What the checks added to each LLR's channel value, and what its other copies did.
    template <typename In>
    void to_extrinsic(const In* llr, float factor, const Value* channel, const Value* posteriors,
                      float* extrinsic)
    {
        if (placement_.repeats)
            add_up(llr);
        // Bits that only fill up a frame belong to no check.
        std::fill(extrinsic + placement_.runs.back().sent + placement_.runs.back().length,
                  extrinsic + placement_.n, 0.0F);
        for (const Placement::Run& run : placement_.runs) {
            for (int bit = 0; bit < run.length; ++bit) {
                const int position = run.position + bit,
                          index = placement_.interleaved(run.sent + bit);
                float steps = posteriors[position] - channel[position];
                if (placement_.repeats) {
                    const float own = std::isnan(llr[index]) ? 0 : llr[index];
                    const float others = sums_[position] - std::clamp(own, -sum_limit, sum_limit);
                    steps +=
                        std::clamp(signed_steps_ * factor * others, -format_.limit, format_.limit);
                }
                extrinsic[index] = steps / signed_steps_;
            }
        }
    }

private:
    /// One pass can scale and grade a frame whose few runs leave no bit unsent between them.
    void find_spans()
    {
        int covered = 0;
        for (const auto [begin, end] : graph_.known)
            covered += end - std::max(begin, graph_.sent_begin);
        size_t shortest = SIZE_MAX;
        for (const bool is_shared : {true, false}) {
            shared_spans_ = spans_.size();
            for (const auto [position, sent, length] : placement_.runs) {
                const int cut = std::clamp(graph_.shared_bits() - position, 0, length);
                const size_t from = is_shared ? 0 : cut, to = is_shared ? cut : length;
                if (from < to) {
                    spans_.push_back({sent + from, to - from, position + from});
                    shortest = std::min(shortest, to - from);
                    covered += static_cast<int>(to - from);
                }
            }
        }
        if (covered == graph_.sent_end - graph_.sent_begin &&
            shortest >= llr_kernels(shortest).lanes)
            span_kernels_ = &llr_kernels(shortest);
    }

    /// Integers are rounded as they are scaled.
    void round([[maybe_unused]] Value* channel) const
    {
        if constexpr (std::is_same_v<Value, float>)
            if (format_.is_rounded)
                exact_kernels().round(channel, graph_.sent_end);
    }

    void mark_known(Value* channel) const
    {
        for (const auto [begin, end] : graph_.known)
            std::fill(channel + begin, channel + end, static_cast<Value>(format_.known));
    }

    template <typename In>
    LlrScale scale_of(const In* llr, size_t count, std::optional<double> factor)
    {
        return factor ? LlrScale{static_cast<float>(*factor)} : finder_.find(llr, count, graph_.k);
    }

    /// Scales and deinterleaves, in pieces that stay in the cache.
    template <typename In>
    void deinterleave(const In* llr, float gain, Value* channel) const
    {
        constexpr size_t room = 2560;
        const size_t ways = placement_.ways, symbols = placement_.n / ways;
        const size_t piece = room / ways / 64 * 64;
        Value scaled[room], scratch[room], rows[room];
        for (size_t first = 0; first < symbols; first += piece) {
            const size_t count = std::min(piece, symbols - first);
            kernels_.scale(llr + first * ways, count * ways, gain, format_.limit, scaled);
            if (placement_.runs.size() == 1) {
                Value* const target = channel + placement_.runs.front().position + first;
                interleaver_.split(scaled, {target, ways, count, symbols}, scratch);
                continue;
            }
            interleaver_.split(scaled, {rows, ways, count, count}, scratch);
            for (size_t row = 0; row < ways; ++row)
                place(&rows[row * count], static_cast<int>(row * symbols + first),
                      static_cast<int>(count), channel);
        }
    }

    /// Copies the values of the bits from `sent` on to their positions.
    void place(const Value* values, int sent, int count, Value* channel) const
    {
        for (const Placement::Run& run : placement_.runs) {
            const int from = std::max(sent, run.sent);
            const int to = std::min(sent + count, run.sent + run.length);
            if (from < to)
                std::copy_n(values + (from - sent), to - from,
                            channel + run.position + (from - run.sent));
        }
    }

    template <typename In>
    void add_up(const In* llr)
    {
        sums_.assign(graph_.sent_end, 0.0F);
        if constexpr (std::is_same_v<In, float>) {
            combiner_.add(placement_, llr, sums_.data());
        } else {
            widened_.assign(llr, llr + placement_.n);
            combiner_.add(placement_, widened_.data(), sums_.data());
        }
    }

    // Repeats add up before they are rounded, since each alone may be less than a step.
    template <typename In>
    LlrScale recover_repeats(const In* llr, std::optional<double> factor, Value* channel)
    {
        add_up(llr);
        const size_t first = graph_.sent_begin, count = sums_.size() - first;
        const LlrScale scale = scale_of(&sums_[first], count, factor);
        kernels_.scale(&sums_[first], count, signed_steps_ * scale.factor, format_.limit,
                       channel + first);
        mark_known(channel);
        round(channel);
        return scale;
    }

    const Graph& graph_;
    const Placement& placement_;
    ValueFormat format_;
    float signed_steps_;
    const LlrKernels& kernels_ = llr_kernels();
    const InterleaveKernels& interleaver_ = interleave_kernels();
    /// For the first runs. Where the rest are short, their LLRs go to their positions one by one.
    std::vector<const LlrKernels*> run_kernels_;
    /// Those of the shared bits come first.
    std::vector<LlrSpan> spans_;
    size_t shared_spans_ = 0;
    const LlrKernels* span_kernels_ = nullptr;
    std::vector<int> scattered_;
    std::vector<Value> scaled_;
    ScaleFinder finder_;
    SoftCombiner combiner_;
    std::vector<float> sums_, widened_;
};

} // namespace gr::nr_ldpc
