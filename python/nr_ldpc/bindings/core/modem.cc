// Arrays here are (frames, length), and _modem.py has checked their shapes.
#include "core/signals.h"
#include "modem/channel.h"
#include "modem/constellation.h"

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace
{

template <typename T>
using ModemRows = pybind11::array_t<T, pybind11::array::c_style>;

/// Calls convert(row, first, count) for pieces of `piece` items, in rows of `length`.
template <typename Convert>
void in_pieces(size_t rows, size_t length, size_t piece, Convert convert)
{
    const Interruptible call;
    size_t since_poll = 0;
    for (size_t row = 0; row < rows; ++row)
        for (size_t first = 0; first < length; first += piece) {
            const size_t count = std::min(piece, length - first);
            convert(row, first, count);
            if ((since_poll += count) >= piece) {
                gr::nr_ldpc::Interruption::poll();
                since_poll = 0;
            }
        }
}

using Symbol = std::complex<float>;
constexpr size_t symbols_in_piece = 4096;

ModemRows<Symbol> modulate(const gr::nr_ldpc::Modulator& self, const ModemRows<uint8_t>& bits)
{
    const size_t rows = bits.shape(0), qm = self.qm(), length = bits.shape(1) / qm;
    ModemRows<Symbol> symbols({rows, length});
    Symbol* output = symbols.mutable_data();
    in_pieces(rows, length, symbols_in_piece, [&](size_t row, size_t first, size_t count) {
        const size_t at = row * length + first;
        self.modulate(bits.data() + at * qm, count, output + at, first);
    });
    return symbols;
}

/// `variances` holds one value for all, or one for each symbol.
ModemRows<float> demodulate(const gr::nr_ldpc::Demodulator& self, const ModemRows<Symbol>& symbols,
                            const ModemRows<float>& variances)
{
    const size_t rows = symbols.shape(0), qm = self.qm(), length = symbols.shape(1);
    const bool shared = variances.size() == 1;
    if (!shared && variances.size() != symbols.size())
        throw std::invalid_argument("the variances have the wrong shape");
    ModemRows<float> llr({rows, length * qm});
    float* output = llr.mutable_data();
    in_pieces(rows, length, symbols_in_piece, [&](size_t row, size_t first, size_t count) {
        const size_t at = row * length + first;
        if (shared)
            self.demodulate(symbols.data() + at, count, *variances.data(), output + at * qm, first);
        else
            self.demodulate_each(symbols.data() + at, count, variances.data() + at,
                                 output + at * qm, first);
    });
    return llr;
}

ModemRows<float> transmit(const gr::nr_ldpc::AwgnChannel& self, const ModemRows<uint8_t>& bits,
                          uint64_t first_frame)
{
    const size_t rows = bits.shape(0), length = bits.shape(1);
    ModemRows<float> llr({rows, length});
    float* output = llr.mutable_data();
    in_pieces(rows, length, std::max(length, symbols_in_piece), [&](size_t row, size_t, size_t) {
        self.transmit(bits.data() + row * length, length, first_frame + row, output + row * length);
    });
    return llr;
}

} // namespace

void bind_modem(pybind11::module_& module)
{
    namespace py = pybind11;
    using namespace gr::nr_ldpc;

    module.def("modulation_name", &modulation_name);
    py::class_<Modulator>(module, "Modulator")
        .def(py::init<const std::string&>())
        .def(py::init<const Points&>())
        .def_property_readonly("qm", &Modulator::qm)
        .def("modulate", &modulate);

    py::class_<Demodulator>(module, "Demodulator")
        .def(py::init<const std::string&, const std::string&>())
        .def(py::init<const Points&, const std::string&>())
        .def("demodulate", &demodulate);

    py::class_<AwgnChannel>(module, "AwgnChannel")
        .def(py::init<const std::string&, const std::string&, double, uint64_t,
                      std::optional<int>>())
        .def("transmit", &transmit);
}
