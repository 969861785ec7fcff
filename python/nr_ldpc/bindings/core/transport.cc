#include <pybind11/pybind11.h>

void bind_transport(pybind11::module_&) {}
