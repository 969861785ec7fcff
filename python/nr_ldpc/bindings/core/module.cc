#include "core/signals.h"
#include "pickling.h"
#include "refusals.h"

#include <pybind11/pybind11.h>

void bind_codec(pybind11::module_& module);
void bind_own_functions(pybind11::module_& module);
void bind_matrix(pybind11::module_& module);
void bind_policy(pybind11::module_& module);
void bind_modem(pybind11::module_& module);
void bind_transport(pybind11::module_& module);
void bind_simulation(pybind11::module_& module);
void bind_watchdog(pybind11::module_& module);

PYBIND11_MODULE(_core, module)
{
    NativeCall::watch_process();
    mark_refusals();
    bind_own_functions(module);
    bind_watchdog(module);
    bind_codec(module);
    bind_matrix(module);
    auto policy = module.def_submodule("policy");
    bind_policy(policy);
    auto modem = module.def_submodule("modem");
    bind_modem(modem);
    auto transport = module.def_submodule("transport");
    bind_transport(transport);
    auto simulation = module.def_submodule("simulation");
    bind_simulation(simulation);
    refuse_pickling(module);
}
