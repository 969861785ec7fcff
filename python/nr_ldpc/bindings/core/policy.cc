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
}
