#include "codec/route.h"

#include <utility>

namespace gr::nr_ldpc
{

Route::Route(const WithinFrame::Program& program, const Plan& plan)
    : program_(program), plan_(plan), walk_(plan.schedule->start(plan.rung)),
      places_(program.first_places), visited_(program.steps.size())
{
}

ptrdiff_t Route::add_leg()
{
    const int z = program_.graph.z, lanes = program_.layout.lanes;
    const size_t per_edge = 1 + (z + lanes - 1) / lanes;
    size_t visits = 0, edges = 0;
    for (Walk ahead = walk_; visits == 0 || !ahead.asks; ++visits)
        edges += program_.steps[plan_.schedule->next_fixed(ahead)].degree;

    Leg& leg = *legs_.emplace_back(std::make_unique<Leg>());
    leg.visits.resize(visits);
    leg.offsets.resize(edges * per_edge + vector_bytes / sizeof(uint32_t));
    uint32_t* offsets = leg.offsets.data();
    for (WithinFrame::Visit& visit : leg.visits) {
        const CheckRule rule = plan_.rule_at(walk_);
        const int layer = plan_.schedule->next_fixed(walk_);
        const WithinFrame::Step& step = program_.steps[layer];
        step.move(places_, step, z, offsets);
        const bool is_first = std::exchange(visited_[layer], 1) == 0;
        const WithinFrame::Visit::Run run = step.visits(rule, is_first);
        visit = {{run, run}, offsets, step.degree, step.own, step.messages};
        if (const Rung* const rung = plan_.rung; rung && ++steps_ <= rung->sequence_length) {
            const auto end = rung->layers.begin() + rung->sequence_length;
            if (std::find(rung->layers.begin() + steps_, end, layer) == end)
                visit.runs[1] = step.last_visits(rule, is_first);
            leg.ends_sequence = steps_ == rung->sequence_length;
        }
        offsets += step.degree * per_edge;
    }
    leg.columns.assign(places_.columns.begin(),
                       places_.columns.begin() + program_.graph.shared_columns);
    leg.walk = walk_;
    return static_cast<ptrdiff_t>(sizeof leg + visits * sizeof leg.visits[0] +
                                  leg.offsets.size() * sizeof leg.offsets[0] +
                                  leg.columns.size() * sizeof leg.columns[0]);
}

} // namespace gr::nr_ldpc
