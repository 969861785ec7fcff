#pragma once

#include "codec/attempt.h"
#include "kernels/within_frame.h"

#include <memory>

namespace gr::nr_ldpc
{

/// A fixed plan, compiled for the wide layout: every frame that takes it has its columns in the
/// same places at each step, so no update need look for them. It grows as frames go further.
class Route
{
public:
    /// The updates up to a stop test, and where a frame then stands.
    struct Leg {
        std::vector<WithinFrame::Visit> visits;
        std::vector<uint32_t> offsets;
        std::vector<WithinFrame::Column> columns;
        Walk walk;
    };

    Route(const WithinFrame::Program& program, const Plan& plan);

    const Plan& plan() const { return plan_; }

    /// Null if that leg is new, and there are no `spare_bytes` left. It takes its own from those.
    const Leg* leg(size_t index, ptrdiff_t& spare_bytes)
    {
        if (index == legs_.size() && spare_bytes > 0)
            spare_bytes -= add_leg();
        return index < legs_.size() ? legs_[index].get() : nullptr;
    }

    /// At the end of the last leg, for a frame that must go on without the route.
    const WithinFrame::Places& places() const { return places_; }
    const std::vector<uint16_t>& visited() const { return visited_; }

private:
    ptrdiff_t add_leg();

    const WithinFrame::Program& program_;
    const Plan& plan_;
    std::vector<std::unique_ptr<Leg>> legs_;
    Walk walk_;
    WithinFrame::Places places_;
    std::vector<uint16_t> visited_;
};

} // namespace gr::nr_ldpc
