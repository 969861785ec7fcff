#pragma once

#include "codec/retrier.h"
#include "kernels/mean_field.h"

#include <memory>

namespace gr::nr_ldpc
{

/// Decodes frames that each have a graph to themselves.
///
/// A dynamic step is one long chain: choose, update, observe. The processor would mostly
/// wait for it, so a few frames take each stage in turn.
class SingleFrames
{
public:
    explicit SingleFrames(QuantisedSetup& setup);

    /// To be called when the setup's layers have changed.
    void use_layers();
    /// Forgets any frames that an exception left behind.
    void clear() { busy_ = 0; }
    /// Undoes what anything but RateRecovery::recover() wrote to channel().
    void prepare_channels();

    /// Where the next frame's channel values go.
    int8_t* channel();
    /// Begins that frame. Its output is complete only after finish().
    void add(const Plan& plan, const DecoderOutput& output);
    void add_copy(const int8_t* values, const Plan& plan, const DecoderOutput& output);
    void finish();

    /// Gives a frame that failed any retries that the options allow.
    void retry(const int8_t* values, const int8_t* posteriors, const DecoderOutput& output);

    /// What the checks added to each bit, after finish() on a lone frame.
    const int16_t* learnt();

private:
    struct Seat {
        explicit Seat(const LiftedGraph& lifted) : graph(lifted, 1) {}

        MeanField::Costs costs;
        alignas(vector_bytes) UpdateCounts counts{};
        QuantisedGraph graph;
        Plan plan;
        Walk walk;
        DecoderOutput output;
        int row = 0;
    };

    void update(Seat& seat, CheckRule rule);
    /// Makes the stop test that is due. True once the frame's output is complete.
    bool concludes(Seat& seat);
    void step_together();

    QuantisedSetup& setup_;
    std::optional<MeanField> priorities_;
    /// The first `busy_` hold a frame.
    std::vector<std::unique_ptr<Seat>> seats_;
    size_t busy_ = 0, most_seats_ = 1;
    std::optional<Retrier> retrier_;
    std::vector<int16_t> learnt_;
};

} // namespace gr::nr_ldpc
