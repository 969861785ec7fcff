#include <pybind11/pybind11.h>

void bind_stream_blocks(pybind11::module_&) {}
