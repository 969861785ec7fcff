// What the Numba reference takes from the native decoder: its tuned numbers, and its plans.
#include "codec/built_plans.h"
#include "policy/results.h"
#include "schedule/ladder.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

void bind_policy(pybind11::module_& module)
{
    using namespace gr::nr_ldpc;
    pybind11::class_<BuiltPlans>(module, "BuiltPlans")
        .def(pybind11::init<const Code&, const DecoderOptions&>())
        .def("plans", &BuiltPlans::plans)
        .def("highest_loads", &BuiltPlans::highest_loads)
        .def("for_unknown_load", &BuiltPlans::for_unknown_load)
        .def("test_spacing", &BuiltPlans::test_spacing)
        .def("passes", &BuiltPlans::passes)
        .def("steps", &BuiltPlans::steps);
    module.attr("full_load") = full_load;
    module.attr("roomy_limit") = policy::roomy_limit;
    module.attr("light_word_margin") = policy::light_word_margin;
    module.attr("least_z_without_light_words") = policy::least_z_without_light_words;
    module.attr("uneven_equivocation") = policy::uneven_equivocation;
    module.attr("uneven_by_chance") = policy::uneven_by_chance;
    module.attr("erased_run") = policy::erased_run;
    module.attr("overstated_scale") = policy::overstated_scale;
    module.attr("weak_group_scale") = policy::weak_group_scale;
    module.attr("longest_retry") = policy::longest_retry;
    module.attr("confirmation_limits") = policy::confirmation_limits;
    module.attr("least_confirmation") = policy::least_confirmation;
    module.attr("clear_lead") = policy::clear_lead;
    module.attr("false_alarm_without_crc") = policy::false_alarm_without_crc;
    module.attr("erasure_spacing") = policy::erasure_spacing;
    module.attr("least_judging_percent") = policy::least_judging_percent;
    module.attr("judges") = policy::judges;
    module.attr("most_judged_percent") = policy::most_judged_percent;
    module.attr("matched_pivots") = policy::matched_pivots;
    module.attr("matched_judges") = policy::matched_judges;
    module.attr("max_osd_k") = DecoderOptions::max_osd_k;
    pybind11::list starts;
    for (const auto [is_dynamic, iterations] : policy::search_starts)
        starts.append(pybind11::make_tuple(is_dynamic ? "dyn-pebp" : "lbp", iterations));
    module.attr("search_starts") = starts;
}
