#include "codec/built_plans.h"

#include "codec/frame_decoder.h"
#include "codec/planner.h"

namespace gr::nr_ldpc
{

struct BuiltPlans::Impl {
    Impl(const Code& code, const DecoderOptions& options)
        : settings(validated(options, code)), format(format_to_decode(code, settings)),
          planner(format.graph, settings), schedule(*planner.ordinary().schedule)
    {
    }

    const Settings settings;
    const FrameFormat format;
    const Planner planner;
    const LayerSchedule& schedule;
};

BuiltPlans::BuiltPlans(const Code& code, const DecoderOptions& options)
    : impl_(std::make_shared<Impl>(code, options))
{
}

std::vector<BuiltPlans::Description> BuiltPlans::plans() const
{
    std::vector<Description> all;
    for (const Plan& plan : impl_->planner.plans())
        all.emplace_back(static_cast<int>(plan.rule), plan.min_sum_from, plan.min_sum_to,
                         plan.rung);
    return all;
}

std::vector<int> BuiltPlans::highest_loads() const { return impl_->planner.highest_loads(); }
int BuiltPlans::for_unknown_load() const { return impl_->planner.for_unknown_load(); }
int BuiltPlans::test_spacing() const { return impl_->schedule.spacing(); }
std::vector<std::vector<int>> BuiltPlans::passes() const { return impl_->schedule.passes(); }

std::vector<std::pair<int, bool>> BuiltPlans::steps(int plan) const
{
    std::vector<std::pair<int, bool>> all;
    const Rung* const rung = impl_->planner.plans().at(plan).rung;
    for (Walk walk = impl_->schedule.start(rung); rung && !walk.has_ended;) {
        const int layer = impl_->schedule.next_fixed(walk);
        all.emplace_back(layer, walk.asks);
    }
    return all;
}

} // namespace gr::nr_ldpc
