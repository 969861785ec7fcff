#include <gnuradio/nr_ldpc/burst_blocks.h>
#include <gnuradio/nr_ldpc/pdu_blocks.h>
#include <gnuradio/nr_ldpc/shared_air.h>

#include "blocks/pdu/burst_arrays.h"

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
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
        .def("_set_settings", &transport_encoder::set_settings)
        .def("backlog", &transport_encoder::backlog,
             "Returns how many PDUs have come in and not yet gone out. A fast sender pauses while "
             "it is high.");
    Class<transport_decoder>(module, "transport_decoder")
        .def(py::init(&transport_decoder::make))
        .def("_set_settings", &transport_decoder::set_settings)
        .def("_set_options", &transport_decoder::set_options)
        .def("backlog", &transport_decoder::backlog,
             "Returns how many PDUs have come in and not yet gone out. A fast sender pauses while "
             "it is high.");
    py::class_<BurstSettings>(module, "BurstSettings")
        .def(py::init<std::string, double, int, double, std::string, int, double>());
    Class<burst_framer>(module, "burst_framer")
        .def(py::init(&burst_framer::make))
        .def("set_format", &burst_framer::set_format)
        .def("backlog", &burst_framer::backlog);
    Class<burst_deframer>(module, "burst_deframer")
        .def(py::init(&burst_deframer::make))
        .def("set_options", &burst_deframer::set_options);
    module.def("band_deframer", &burst_deframer::make_for_band);
    Class<shared_air>(module, "shared_air")
        .def(py::init(&shared_air::make))
        .def("_set_noise_variance", &shared_air::set_noise_variance);

    using Samples = py::array_t<gr_complex, py::array::c_style>;
    py::class_<BurstWriter>(module, "BurstWriter")
        .def(py::init(&make_burst_writer))
        .def("write", [](const BurstWriter& write, const pmt::pmt_t& message) {
            const std::vector<gr_complex> samples = write(message);
            return Samples(static_cast<py::ssize_t>(samples.size()), samples.data());
        });
    py::class_<BurstReader>(module, "BurstReader")
        .def(py::init(&make_burst_reader))
        .def("read", [](const BurstReader& read, const Samples& samples, bool is_last) {
            const py::gil_scoped_release unlocked;
            return read(samples.data(), samples.size(), is_last);
        });
}

} // namespace gr::nr_ldpc::packet_bindings

void bind_packet_blocks(py::module_& module) { gr::nr_ldpc::packet_bindings::bind(module); }
