#pragma once

#include "codec/stop_rule.h"
#include "kernels/crc.h"
#include "kernels/llr.h"
#include "kernels/within_frame.h"

#include <memory>

namespace gr::nr_ldpc
{

/// The engine with vectors within a frame: for long codes, lone frames and dynamic orders.
///
/// A step is one long chain: choose, update, observe. The processor would mostly wait for it, so a
/// wave of short frames takes each stage in turn. They start together, since they then mostly
/// choose the same layers, which the processor can predict.
class FramePool
{
public:
    FramePool(const Graph& graph, const Settings& settings);
    ~FramePool();

    void run(Attempt<int8_t>* const* attempts, size_t count);

private:
    struct Seat;
    static constexpr size_t most_seats = 3;

    static size_t frames_in_turn(const Graph& graph);
    void begin(Seat& seat, Attempt<int8_t>& attempt);
    void run_wave(Attempt<int8_t>* const* attempts, size_t count);

    const Graph& graph_;
    const OwnSchedule& own_schedule_;
    StopRule stop_rule_;
    WithinFrame::Program program_;
    std::optional<MeanField> priorities_;
    std::optional<VectorCrc> crc_;
    const LlrKernels& kernels_;
    std::vector<std::unique_ptr<Seat>> seats_;
    AlignedVector<int8_t> posteriors_, message_;
    std::vector<uint8_t> packed_;
    std::vector<double> products_;
};

} // namespace gr::nr_ldpc
