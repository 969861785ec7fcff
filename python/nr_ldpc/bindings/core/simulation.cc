#include "codec/checksum.h"
#include "core/signals.h"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

namespace
{

void end_in_crc(pybind11::array_t<uint8_t, pybind11::array::c_style> messages,
                const std::string& crc)
{
    auto rows = messages.mutable_unchecked<2>();
    const Interruptible call;
    gr::nr_ldpc::end_in_crc(rows.mutable_data(0, 0), rows.shape(0), rows.shape(1), crc);
}

} // namespace

void bind_simulation(pybind11::module_& module)
{
    module.def("end_in_crc", &end_in_crc, pybind11::arg("messages").noconvert(),
               pybind11::arg("crc"));
}
