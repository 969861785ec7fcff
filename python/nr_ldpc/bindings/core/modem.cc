#include <pybind11/pybind11.h>

void bind_modem(pybind11::module_&) {}
