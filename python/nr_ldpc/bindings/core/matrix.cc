// Python checks types and shapes before it calls any of this.
#include "core/signals.h"
#include "matrix/layout.h"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace matrix_bindings
{

namespace py = pybind11;
using namespace gr::nr_ldpc;
using Indices = py::array_t<int, py::array::c_style | py::array::forcecast>;

/// A large matrix takes seconds.
template <typename Make>
MatrixCode interruptibly(Make make)
{
    const Interruptible call(&make);
    return make();
}

MatrixCode from_rows(int columns, const Indices& starts, const Indices& ones, int z,
                     const std::vector<int>& punctured, const MessageColumns& message)
{
    ParityChecks checks{columns, {}};
    for (py::ssize_t row = 0; row + 1 < starts.size(); ++row)
        checks.rows.emplace_back(ones.data() + starts.at(row), ones.data() + starts.at(row + 1));
    return interruptibly([&] { return with_lifting_size(checks, z, punctured, message); });
}

MatrixCode from_shifts(const Shifts& shifts, int z, const std::vector<int>& punctured,
                       const MessageColumns& message)
{
    return interruptibly([&] { return MatrixCode::from_shifts(shifts, z, punctured, message); });
}

MatrixCode load(const std::string& name, const std::vector<int>& punctured,
                const MessageColumns& message, const std::string& holds)
{
    return interruptibly([&] { return load_code(name, punctured, message, holds); });
}

py::tuple to_rows(const MatrixCode& code)
{
    std::vector<int> starts{0}, ones;
    for (const std::vector<int>& row : code.parity_checks().rows) {
        ones.insert(ones.end(), row.begin(), row.end());
        starts.push_back(static_cast<int>(ones.size()));
    }
    return py::make_tuple(code.parity_checks().columns, Indices(starts.size(), starts.data()),
                          Indices(ones.size(), ones.data()));
}

py::tuple layout(const MatrixCode& code)
{
    const MatrixLayout found = layout_of(code);
    return py::make_tuple(found.layers, found.is_punctured, found.message, found.sent, found.known,
                          found.conventions);
}

} // namespace matrix_bindings

void bind_matrix(pybind11::module_& module)
{
    using namespace matrix_bindings;
    py::class_<MatrixCode, Code>(module, "MatrixCode")
        .def(py::init<const MatrixCode&>())
        .def_readonly_static("max_size", &MatrixCode::max_size)
        .def_readonly_static("max_edges", &MatrixCode::max_edges)
        .def_property_readonly("name", &MatrixCode::name,
                               "That of a standard's code, or else empty.")
        .def_property_readonly("message_columns", &MatrixCode::message_columns,
                               "The column of each bit of the message.")
        .def_property_readonly("punctured", &MatrixCode::punctured,
                               "The columns that are not sent.")
        .def_property_readonly("layer_checks", &MatrixCode::layer_checks,
                               "For each layer, the rows that it updates at once.");
    py::module_ matrix = module.def_submodule("matrix");
    matrix.def("from_rows", &from_rows);
    matrix.def("from_shifts", &from_shifts);
    matrix.def("load", &load);
    matrix.def("to_rows", &to_rows);
    matrix.def("source_of", &source_of);
    matrix.def("layout", &layout);
    matrix.def("code_names", &code_names);
}
