#pragma once

#include "codec/channel_values.h"
#include "codec/planner.h"

namespace gr::nr_ldpc
{

/// The LLRs of an attempt, and the channel values that they gave.
template <typename In, typename Value>
struct Source {
    const In* llr;
    float factor;
    const Value* channel;
};

/// The stages that every attempt passes: channel values, plan, engine and results.
template <typename Engine>
struct Stages {
    using Value = typename Engine::Value;

    Stages(FrameFormat given_format, Settings given_settings)
        : format(std::move(given_format)), settings(std::move(given_settings)),
          values(format, settings), planner(format.graph, settings), engine(format.graph, settings)
    {
    }

    /// Writes all that `output` asks for but the status, from one attempt.
    template <typename In>
    void write(Attempt<Value>& attempt, Source<In, Value> source, const DecoderOutput& output)
    {
        if (attempt.bits != output.bits)
            std::copy_n(attempt.bits, format.graph.k, output.bits);
        if (attempt.trace != output.traces)
            attempt.trace->swap(*output.traces);
        if (output.soft)
            values.to_soft(attempt.posteriors, output.soft);
        if (output.extrinsic)
            values.to_extrinsic(source.llr, source.factor, source.channel, attempt.posteriors,
                                output.extrinsic);
    }

    const FrameFormat format;
    const Settings settings;
    ChannelValues<Engine> values;
    Planner planner;
    Engine engine;
};

} // namespace gr::nr_ldpc
