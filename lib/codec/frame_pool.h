#pragma once

#include "codec/route.h"
#include "codec/stop_rule.h"
#include "kernels/bits.h"
#include "kernels/crc.h"
#include "kernels/llr.h"
#include "kernels/within_frame.h"

#include <deque>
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

    size_t frames_in_turn(const Plan& plan) const;
    /// Runs these lanes to their ends.
    void run(Frames<int8_t>& frames, Attempts& attempts, Lanes among);

private:
    struct Seat;
    static constexpr size_t most_seats = 3;
    /// The seats whose frames have not stopped.
    struct Wave {
        std::array<Seat*, most_seats> seats;
        size_t count;
    };

    Route* route_for(const Plan& plan);
    void begin(Seat& seat, int lane);
    bool follow(Route& route, Seat& seat);
    void find_way(Wave& wave);

    const Graph& graph_;
    const OwnSchedule& own_schedule_;
    StopRule stop_rule_;
    WithinFrame::Program program_;
    std::optional<MeanField> priorities_;
    std::optional<VectorCrc> crc_;
    const LlrKernels& kernels_;
    const BitKernels& bit_kernels_;
    std::vector<std::unique_ptr<Seat>> seats_;
    bool has_routes_;
    std::deque<Route> routes_;
    ptrdiff_t spare_route_bytes_;
    /// Those of the call in progress.
    Frames<int8_t>* frames_ = nullptr;
    Attempts* attempts_ = nullptr;
    AlignedVector<int8_t> posteriors_, message_;
    std::vector<uint8_t> packed_;
    std::vector<double> products_;
};

} // namespace gr::nr_ldpc
