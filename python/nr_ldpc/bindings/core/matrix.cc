// Python checks types and shapes before it calls any of this.
#include "core/signals.h"
#include "matrix/alist.h"
#include "matrix/file_content.h"
#include "matrix/layout.h"
#include "matrix/standards.h"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <sstream>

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

using Columns = std::vector<int>;

ParityChecks from_rows(int columns, const Indices& starts, const Indices& ones)
{
    ParityChecks checks{columns, {}};
    for (py::ssize_t row = 0; row + 1 < starts.size(); ++row)
        checks.rows.emplace_back(ones.data() + starts.at(row), ones.data() + starts.at(row + 1));
    return checks;
}

ParityChecks from_alist(const std::string& text, const std::string& file)
{
    std::istringstream stream(text);
    return read_alist(stream, file);
}

MatrixCode make(const ParityChecks& checks, int z, const Columns& punctured,
                const MessageColumns& message, const Columns& shortened)
{
    return interruptibly([&] { return Matrix::make({checks, punctured, message, z, shortened}); });
}

MatrixCode of_file(const ParityChecks& matrix, int z, const Columns& punctured,
                   const MessageColumns& message, const Columns& shortened, int qm,
                   const std::string& file, const std::string& holds, bool is_alist)
{
    Matrix::Recipe recipe{matrix, punctured, message, z, shortened};
    recipe.interleaver = standard_interleaver("", qm);
    recipe.follows_gr_fec = is_alist;
    return interruptibly([&] { return code_of_file(recipe, file, holds); });
}

MatrixCode load(const std::string& name, const Columns& punctured, const MessageColumns& message,
                const std::string& holds, const Columns& shortened, int qm)
{
    return interruptibly([&] { return load_code(name, punctured, message, holds, shortened, qm); });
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
                          found.needed_information, found.conventions);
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
                               "The name of a standard's code, or else an empty string.")
        .def_property_readonly("message_columns", &MatrixCode::message_columns,
                               "A list of k columns: the place of each message bit in the matrix.")
        .def_property_readonly(
            "punctured", &MatrixCode::punctured,
            "The list of the columns that are not sent, and that the decoder must find.")
        .def_property_readonly("shortened", &MatrixCode::shortened,
                               "The list of the columns that are known zeros, and are not sent.")
        .def_property_readonly("_warning", &MatrixCode::warning)
        .def_property_readonly(
            "layer_checks", &MatrixCode::layer_checks,
            "For each layer, the list of the matrix's rows that it updates at once.");
    py::module_ matrix = module.def_submodule("matrix");
    py::class_<ParityChecks>(matrix, "Ones")
        .def_static("from_rows", &from_rows)
        .def_static("from_shifts", &lifted)
        .def_static("from_alist", &from_alist);
    matrix.def("make", &make);
    matrix.def("of_file", &of_file);
    matrix.def("has_reordered_rows", &has_reordered_rows);
    matrix.def("load", &load);
    matrix.def("to_rows", &to_rows);
    matrix.def("source_of", &source_of);
    matrix.def("sent_columns", [](const MatrixCode& code) { return code.matrix()->sent; });
    matrix.def("layout", &layout);
    matrix.def("code_names", &code_names);
}
