#pragma once

#include "codec/attempt.h"
#include "kernels/within_frame.h"
#include "policy/speed.h"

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
        bool ends_sequence = false;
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

    /// Whether a frame should count on ending within its stored sequence. The last visit of each
    /// layer then keeps no messages, but a frame that is late must start again.
    bool expects_punctuality() const { return credit_ > 0; }
    void note_arrival(bool is_late)
    {
        const int change = is_late ? -speed::frames_to_make_up_for_restart : 1;
        const int most = 2 * speed::frames_to_make_up_for_restart;
        credit_ = plan_.rung ? std::clamp(credit_ + change, -most, most) : 0;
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
    int steps_ = 0, credit_ = 0;
};

} // namespace gr::nr_ldpc
