#pragma once

#include "codec/channel_values.h"
#include "codec/planner.h"

namespace gr::nr_ldpc
{

/// The LLRs of an attempt, and the factor that made channel values of them.
template <typename In>
struct Source {
    const In* llr;
    float factor;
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

    /// Writes the LLRs that `output` asks for, from the attempt in a slot.
    template <typename In>
    void write_llrs(const Frames<Value>& frames, int slot, Source<In> source,
                    const DecoderOutput& output)
    {
        if (output.soft)
            values.to_soft(frames.posteriors[slot], output.soft);
        if (output.extrinsic)
            values.to_extrinsic(source.llr, source.factor, frames.channels[slot],
                                frames.posteriors[slot], output.extrinsic);
    }

    const FrameFormat format;
    const Settings settings;
    ChannelValues<Engine> values;
    Planner planner;
    Engine engine;
};

} // namespace gr::nr_ldpc
