#include <pybind11/pybind11.h>

void bind_packet_blocks(pybind11::module_&) {}
