#include "codec/quantised_decoder.h"

#include "codec/frame_output.h"

#include <utility>

namespace gr::nr_ldpc
{
namespace
{

constexpr int stop_tests_per_iteration = 6;

} // namespace

QuantisedDecoder::QuantisedDecoder(const Code& code, const LiftedGraph& graph,
                                   const DecoderOptions& options)
    : setup_(code, graph, options), singles_(setup_)
{
}

void QuantisedDecoder::cover(Coverage coverage)
{
    setup_.planner.cover(coverage);
    if (std::exchange(setup_.layers, coverage.layers) == coverage.layers)
        return;
    const LayerSchedule& schedule = setup_.schedule.emplace(
        setup_.code, setup_.full_graph, coverage.layers, setup_.options, stop_tests_per_iteration);
    setup_.stop_rule.use_layers(coverage.layers);
    setup_.columns_in_use =
        setup_.full_graph.information_columns + rows_of(coverage.layers).back() + 1;
    singles_.use_layers();
    const bool can_batch = schedule.is_fixed(setup_.planner.plans().front().rung);
    batch_size_ = can_batch ? frames_for_a_batch(setup_.full_graph.z) : 1;
}

const Plan& QuantisedDecoder::plan_for(const int8_t* channel, int clarity) const
{
    return setup_.planner.plans()[setup_.planner.choose(channel, clarity)];
}

template <typename In>
void QuantisedDecoder::decode_batches(const In* llr, size_t frames, const DecoderOutput& output)
{
    if (!queues_)
        queues_.emplace(setup_, singles_, static_cast<int>(batch_size_));
    queues_->begin(output);
    // A frame is measured only after the next have been written, when its own stores have settled.
    std::array<int, BatchQueues::lookahead> clarities{}, plans{};
    for (size_t first = 0; first < frames; first += plans.size()) {
        const size_t count = std::min(plans.size(), frames - first);
        for (size_t ahead = 0; ahead < count; ++ahead, llr += setup_.code.n())
            clarities[ahead] = setup_.recovery.recover(llr, queues_->channel(ahead));
        for (size_t ahead = 0; ahead < count; ++ahead)
            plans[ahead] = setup_.planner.choose(queues_->channel(ahead), clarities[ahead]);
        for (size_t ahead = 0; ahead < count; ++ahead)
            queues_->add(ahead, plans[ahead], first + ahead);
    }
    queues_->finish();
    singles_.finish();
}

template <typename In>
void QuantisedDecoder::decode(const In* llr, size_t frames, const DecoderOutput& output)
{
    singles_.clear();
    if (std::exchange(channels_are_stale_, false))
        singles_.prepare_channels();
    if (batch_size_ > 1 && frames > 1 && !output.traces && !output.extrinsic)
        return decode_batches(llr, frames, output);
    for (size_t frame = 0; frame < frames; ++frame, llr += setup_.code.n()) {
        const DecoderOutput own = from_frame(output, frame, setup_.code);
        int8_t* const channel = singles_.channel();
        const int clarity = setup_.recovery.recover(llr, channel);
        singles_.add(plan_for(channel, clarity), own);
        if (own.extrinsic) {
            singles_.finish();
            setup_.recovery.to_extrinsic(llr, singles_.learnt(), own.extrinsic);
        }
    }
    singles_.finish();
}

void QuantisedDecoder::decode_combined(const float* buffer, const DecoderOutput& output)
{
    singles_.clear();
    channels_are_stale_ = true;
    int8_t* const channel = singles_.channel();
    const int clarity = setup_.recovery.recover_combined(buffer, channel);
    singles_.add(plan_for(channel, clarity), output);
    singles_.finish();
}

template void QuantisedDecoder::decode(const float*, size_t, const DecoderOutput&);
template void QuantisedDecoder::decode(const int8_t*, size_t, const DecoderOutput&);

} // namespace gr::nr_ldpc
