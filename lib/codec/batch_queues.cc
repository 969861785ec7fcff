#include "codec/batch_queues.h"

#include "codec/frame_output.h"

#include <utility>

namespace gr::nr_ldpc
{

BatchQueues::BatchQueues(QuantisedSetup& setup, SingleFrames& singles, int batch_size)
    : setup_(setup), singles_(singles), batch_(setup, batch_size),
      queues_(setup.planner.plans().size())
{
    const size_t stride =
        round_up(setup.graph.columns() * setup.graph.z + vector_bytes, vector_bytes);
    channels_.resize((queues_.size() * (batch_size - 1) + lookahead + 1) * stride);
    for (size_t first = 0; first < channels_.size(); first += stride) {
        free_.push_back(&channels_[first]);
        setup.recovery.prepare(free_.back());
    }
    for (int8_t*& channel : staged_)
        channel = take_free();
}

int8_t* BatchQueues::take_free()
{
    int8_t* const channel = free_.back();
    free_.pop_back();
    return channel;
}

void BatchQueues::begin(const DecoderOutput& output)
{
    output_ = output;
    // An exception may have left frames behind.
    for (Queue& queue : queues_)
        while (queue.count > 0)
            free_.push_back(queue.channels[--queue.count]);
}

void BatchQueues::add(size_t ahead, int plan, size_t frame)
{
    const Plan& chosen = setup_.planner.plans()[plan];
    if (!setup_.schedule->is_fixed(chosen.rung))
        return singles_.add_copy(staged_[ahead], chosen, from_frame(output_, frame, setup_.code));
    Queue& queue = queues_[plan];
    queue.channels[queue.count] = std::exchange(staged_[ahead], take_free());
    queue.frames[queue.count] = frame;
    if (++queue.count == batch_.size())
        decode(queue, chosen);
}

void BatchQueues::finish()
{
    for (size_t plan = 0; plan < queues_.size(); ++plan)
        decode(queues_[plan], setup_.planner.plans()[plan]);
}

void BatchQueues::decode(Queue& queue, const Plan& plan)
{
    const bool is_worth_it = queue.count > (batch_.size() > 4 ? 2 : batch_.size() / 2);
    if (is_worth_it)
        batch_.decode(queue.channels.data(), queue.count, plan, *setup_.schedule,
                      setup_.options.early_stop);
    for (int index = 0; index < queue.count; ++index) {
        const DecoderOutput own = from_frame(output_, queue.frames[index], setup_.code);
        if (!is_worth_it) {
            singles_.add_copy(queue.channels[index], plan, own);
            continue;
        }
        *own.status = batch_.status(index);
        own.status->ok &= setup_.stop_rule.deliver(batch_.posteriors(index), own);
        if (own.status->ok)
            continue;
        // Rarely a frame stops on its parity checks, where alone it would have gone on.
        if (batch_.stopped(index))
            singles_.add_copy(queue.channels[index], plan, own);
        else
            singles_.retry(queue.channels[index], batch_.posteriors(index), own);
    }
    while (queue.count > 0)
        free_.push_back(queue.channels[--queue.count]);
}

} // namespace gr::nr_ldpc
