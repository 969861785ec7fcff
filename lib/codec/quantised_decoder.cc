#include "codec/quantised_decoder.h"

#include "codec/frame_output.h"
#include "codec/interruption.h"

#include <utility>

namespace gr::nr_ldpc
{
namespace
{

constexpr int stop_tests_per_iteration = 6;

/// With a small Z the core rows alone have light codewords, which a decoder may pass through on its
/// way to the right one. It is never sure of those, so a margin keeps it from stopping there.
int stop_margin(const Code& code, const DecoderOptions& options)
{
    return code.lifting_size() < 32 && !options.crc ? 4 : 0;
}

/// A batch takes as long as its slowest frame, so it is no larger than it takes to fill the lanes
/// and to spread the cost of setting up a layer.
size_t frames_for_a_batch(int z, int lanes)
{
    int frames = 1;
    while (frames < max_batch && z * frames < 3 * lanes && 2 * z * frames <= max_span)
        frames *= 2;
    return frames;
}

void poll_now_and_then(Progress progress)
{
    if (progress.iterations % 8 == 0)
        Interruption::poll();
}

} // namespace

QuantisedDecoder::QuantisedDecoder(const Code& code, const LiftedGraph& graph,
                                   const DecoderOptions& options)
    : code_(code), graph_(graph), options_(options),
      rule_(options.arithmetic == "fast" ? CheckRule::corrected : CheckRule::offset),
      margin_(stop_margin(code, options)),
      recovery_(code, options, {steps_per_llr, channel_limit, known_zero}),
      message_check_(options.crc, code.k()), single_(graph, rule_, 1)
{
}

void QuantisedDecoder::use_layers(LayerSet layers)
{
    const LayerSchedule& schedule = schedule_.emplace(code_, graph_, layers, options_);
    if (schedule.is_fixed())
        batch_size_ = frames_for_a_batch(graph_.z, quantised_kernels(max_span).lanes);
    else
        priorities_.emplace(graph_, schedule.ranked_rows());
    if (!message_check_.has_crc())
        witness_ = {graph_, layers};
    single_.parity_lanes = schedule.is_dynamic() ? sampled_lanes : 0;
    stop_spacing_ = std::max(schedule.edges() / stop_tests_per_iteration, max_row_degree);
    layers_ = layers;
    columns_in_use_ = graph_.information_columns + rows_of(layers).back() + 1;
}

FrameSet QuantisedDecoder::satisfied(const QuantisedGraph& graph, FrameSet among) const
{
    return witness_.believing(graph, graph.satisfying_core(among, margin_));
}

bool QuantisedDecoder::received_a_codeword(const QuantisedGraph& graph, int frame) const
{
    const int z = graph_.z;
    const auto contradicts = [&](int column, int bit, bool is_one) {
        const int8_t received = graph.channel[column * graph.span + bit * graph.frames + frame];
        return is_one ? received > 0 : received < 0;
    };
    for (int column = 0; column < graph_.core_columns(); ++column)
        for (int bit = 0; bit < z; ++bit)
            if (contradicts(column, bit, graph.posterior(column, bit, frame) < 0))
                return false;
    for (const int row : schedule_->ranked_rows()) {
        for (int check = 0; row >= core_rows && check < z; ++check) {
            bool is_one = false;
            for (const auto [column, shift] : graph_.rows[row])
                if (column < graph_.core_columns())
                    is_one ^= graph.posterior(column, check + shift, frame) < 0;
            if (contradicts(graph_.information_columns + row, check, is_one))
                return false;
        }
    }
    return true;
}

FrameSet QuantisedDecoder::satisfied_at_limit(const QuantisedGraph& graph, FrameSet among) const
{
    FrameSet good = satisfied(graph, among);
    // Weak LLRs never reach the margin. If not one of them was wrong, no other word is likelier.
    const FrameSet weak = margin_ > 0 ? graph.satisfying_core(among & ~good, 1) : 0;
    for (int frame = 0; weak >> frame != 0; ++frame)
        if (weak >> frame & 1 && received_a_codeword(graph, frame))
            good |= FrameSet{1} << frame;
    return good;
}

const int16_t* QuantisedDecoder::close_frame()
{
    const int z = graph_.z;
    learnt_.resize(single_.channel.size());
    const auto note = [&](int column, auto posterior) {
        for (int bit = 0; bit < z; ++bit)
            learnt_[column * z + bit] = posterior(bit) - single_.channel[column * z + bit];
    };
    for (int column = 0; column < graph_.core_columns(); ++column)
        note(column, [&](int bit) { return single_.posterior(column, bit); });
    // An extension parity bit hears only from its own layer, which may be stale or never visited.
    const int sampled = std::exchange(single_.parity_lanes, z);
    for (int row = core_rows; layers_ >> row != 0; ++row) {
        if (layers_ >> row & 1) {
            single_.update(row);
            note(graph_.information_columns + row,
                 [&](int bit) { return single_.parity_sample[bit]; });
        }
    }
    single_.parity_lanes = sampled;
    return learnt_.data();
}

bool QuantisedDecoder::deliver(const int8_t* posteriors, const DecoderOutput& output)
{
    const bool decided = llr_kernels_.decide(posteriors, code_.k(), output.bits);
    if (output.soft)
        recovery_.to_llrs(posteriors, output.soft);
    int8_t filler_signs = 0;
    for (int i = code_.k(), end = i + code_.filler_bits(); i < end; ++i)
        filler_signs |= posteriors[i];
    return decided && filler_signs >= 0 && message_check_.passes(output.bits);
}

void QuantisedDecoder::decode_channel(const DecoderOutput& output)
{
    single_.start();
    if (priorities_)
        priorities_->observe_channel(single_);
    if (output.traces)
        output.traces->clear();
    const auto update = [&](int row) {
        single_.update(row);
        if (schedule_->is_dynamic())
            priorities_->observe_update(single_, row);
        if (output.traces)
            output.traces->push_back(row);
    };
    const auto lowest = [&](const int32_t* counts, double weight) {
        return priorities_->lowest(counts, weight);
    };
    const auto delivered = [&] {
        single_.capture(1);
        return deliver(single_.captured.data(), output);
    };
    bool ok = false;
    const Progress progress = schedule_->run(stop_spacing_, update, lowest, [&](Progress reached) {
        poll_now_and_then(reached);
        return ok = options_.early_stop && satisfied(single_, 1) && delivered();
    });
    // At the limit, a CRC vouches for the message even if some parity bits are still wrong.
    if (!ok)
        ok = delivered() && (message_check_.has_crc() || satisfied_at_limit(single_, 1));
    *output.status = {ok, progress.iterations, progress.work};
}

template <typename In>
void QuantisedDecoder::decode_batch(const In* llr, size_t frames, const DecoderOutput& output)
{
    const size_t n = code_.n(), k = code_.k();
    const size_t length = graph_.columns() * graph_.z, information = k + code_.filler_bits();
    if (!batch_) {
        const AlignedVector<int8_t> room(batch_size_ * length);
        batch_ = Batch{{graph_, rule_, static_cast<int>(batch_size_)}, room, room, room};
        for (size_t frame = 0; frame < batch_size_; ++frame)
            recovery_.prepare(&batch_->channels[frame * length]);
    }
    QuantisedGraph& graph = batch_->graph;
    const InterleaveKernels& interleaver = interleave_kernels();
    for (size_t frame = 0; frame < frames; ++frame)
        recovery_.recover(llr + frame * n, &batch_->channels[frame * length]);
    interleaver.interleave({reinterpret_cast<const uint8_t*>(batch_->channels.data()), batch_size_,
                            static_cast<size_t>(columns_in_use_ * graph_.z), length},
                           reinterpret_cast<uint8_t*>(graph.channel.data()),
                           reinterpret_cast<uint8_t*>(batch_->scratch.data()));

    FrameSet running = (1U << frames) - 1;
    const auto finish = [&](FrameSet finished, FrameSet good, Progress progress) {
        graph.capture(finished);
        for (size_t frame = 0; frame < frames; ++frame)
            if (finished >> frame & 1)
                output.status[frame] = {(good >> frame & 1) != 0, progress.iterations,
                                        progress.work};
    };
    graph.start();
    const Progress last = schedule_->run(
        stop_spacing_, [&](int row) { graph.update(row); },
        [](const int32_t*, double) { return 0; },
        [&](Progress progress) {
            poll_now_and_then(progress);
            const FrameSet stopped = options_.early_stop ? satisfied(graph, running) : 0;
            if (stopped != 0)
                finish(stopped, stopped, progress);
            return (running &= ~stopped) == 0;
        });
    if (running != 0)
        finish(running, message_check_.has_crc() ? running : satisfied_at_limit(graph, running),
               last);

    interleaver.split(graph.captured.data(),
                      {batch_->posteriors.data(), batch_size_, information, information},
                      batch_->scratch.data());
    for (size_t frame = 0; frame < frames; ++frame) {
        const DecoderOutput own = from_frame(output, frame, code_);
        if (deliver(&batch_->posteriors[frame * information], own))
            continue;
        own.status->ok = false;
        // It stopped on its parity checks, where alone it would have gone on. That is rare.
        if (!(running >> frame & 1))
            decode(llr + frame * n, 1, own);
    }
}

template <typename In>
void QuantisedDecoder::decode(const In* llr, size_t frames, const DecoderOutput& output)
{
    for (size_t frame = 0; frame < frames;) {
        const DecoderOutput own = from_frame(output, frame, code_);
        const size_t waiting = std::min(batch_size_, frames - frame);
        if (waiting > 1 && 2 * waiting >= batch_size_ && !output.traces && !output.extrinsic) {
            decode_batch(llr + frame * code_.n(), waiting, own);
            frame += waiting;
        } else {
            recovery_.recover(llr + frame * code_.n(), channel());
            decode_channel(own);
            if (own.extrinsic)
                recovery_.to_extrinsic(
                    llr + frame * code_.n(),
                    [learnt = close_frame()](int position) { return learnt[position]; },
                    own.extrinsic);
            ++frame;
        }
    }
}

template void QuantisedDecoder::decode(const float*, size_t, const DecoderOutput&);
template void QuantisedDecoder::decode(const int8_t*, size_t, const DecoderOutput&);

} // namespace gr::nr_ldpc
