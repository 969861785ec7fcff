#include "blocks/runtime/at_work.h"
#include "pickling.h"
#include "refusals.h"

#include <pybind11/pybind11.h>

void bind_stream_blocks(pybind11::module_& module);
void bind_runtime(pybind11::module_& module);
void bind_log_tap(pybind11::module_& module);
void bind_packet_blocks(pybind11::module_& module);

PYBIND11_MODULE(_gr, module)
{
    mark_refusals();
    auto stream = module.def_submodule("stream");
    bind_stream_blocks(stream);
    auto runtime = module.def_submodule("runtime");
    bind_runtime(runtime);
    bind_log_tap(runtime);
    auto packet = module.def_submodule("packet");
    bind_packet_blocks(packet);
    refuse_pickling(module);
    Py_AtExit(gr::nr_ldpc::AtWork::end_all);
}
