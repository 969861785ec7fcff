// Arrays here are (frames, length), and _modem.py has checked their shapes.
#include "modem/channel.h"
#include "modem/constellation.h"

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

namespace
{

template <typename T>
using ModemRows = pybind11::array_t<T, pybind11::array::c_style>;

/// Calls convert(row, input, output) for each row, without the GIL.
template <typename Output, typename Input, typename Convert>
ModemRows<Output> convert_rows(const ModemRows<Input>& input, size_t output_length, Convert convert)
{
    const size_t rows = input.shape(0), input_length = input.shape(1);
    ModemRows<Output> output({rows, output_length});
    const Input* from = input.data();
    Output* to = output.mutable_data();
    {
        const pybind11::gil_scoped_release released;
        for (size_t row = 0; row < rows; ++row)
            convert(row, from + row * input_length, to + row * output_length);
    }
    return output;
}

} // namespace

void bind_modem(pybind11::module_& module)
{
    namespace py = pybind11;
    using namespace gr::nr_ldpc;
    using Symbol = std::complex<float>;

    py::class_<Constellation>(module, "Constellation")
        .def(py::init<const std::string&>())
        .def_readonly("name", &Constellation::name)
        .def_readonly("qm", &Constellation::qm);

    py::class_<Modulator>(module, "Modulator")
        .def(py::init<const std::string&>())
        .def("modulate", [](const Modulator& self, const ModemRows<uint8_t>& bits, size_t qm) {
            const size_t count = bits.shape(1) / qm;
            return convert_rows<Symbol>(bits, count, [&](size_t, const uint8_t* from, Symbol* to) {
                self.modulate(from, count, to);
            });
        });

    py::class_<Demodulator>(module, "Demodulator")
        .def(py::init<const std::string&, const std::string&>())
        .def("demodulate", [](const Demodulator& self, const ModemRows<Symbol>& symbols, size_t qm,
                              float noise_variance) {
            const size_t count = symbols.shape(1);
            // An empty batch must refuse a bad variance too.
            self.demodulate(nullptr, 0, noise_variance, nullptr);
            return convert_rows<float>(symbols, count * qm,
                                       [&](size_t, const Symbol* from, float* to) {
                                           self.demodulate(from, count, noise_variance, to);
                                       });
        });

    py::class_<AwgnChannel>(module, "AwgnChannel")
        .def(py::init<const std::string&, const std::string&, double, uint64_t>())
        .def("transmit",
             [](const AwgnChannel& self, const ModemRows<uint8_t>& bits, uint64_t first) {
                 const size_t count = bits.shape(1);
                 return convert_rows<float>(bits, count,
                                            [&](size_t row, const uint8_t* from, float* to) {
                                                self.transmit(from, count, first + row, to);
                                            });
             });
}
