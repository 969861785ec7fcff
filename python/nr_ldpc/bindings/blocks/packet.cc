#include <gnuradio/nr_ldpc/burst_blocks.h>
#include <gnuradio/nr_ldpc/pdu_blocks.h>

#include "blocks/pdu/band_deframer.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace gr::nr_ldpc::packet_bindings
{

template <typename Block>
using Class = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

void bind(py::module_& module)
{
    using Optional = std::optional<int>;
    py::class_<PduSettings>(module, "PduSettings")
        .def(py::init<Optional, double, Optional, int, int, Optional, int, Optional, bool>());
    Class<transport_encoder>(module, "transport_encoder")
        .def(py::init(&transport_encoder::make))
        .def("backlog", &transport_encoder::backlog);
    Class<transport_decoder>(module, "transport_decoder")
        .def(py::init(&transport_decoder::make))
        .def("backlog", &transport_decoder::backlog);
    py::class_<BurstSettings>(module, "BurstSettings")
        .def(py::init<std::string, double, int, double, std::string, int, double>());
    Class<burst_framer>(module, "burst_framer")
        .def(py::init(&burst_framer::make))
        .def("backlog", &burst_framer::backlog);
    Class<burst_deframer>(module, "burst_deframer").def(py::init(&burst_deframer::make));
    module.def("band_deframer", &make_band_deframer);
}

} // namespace gr::nr_ldpc::packet_bindings

void bind_packet_blocks(py::module_& module) { gr::nr_ldpc::packet_bindings::bind(module); }
