#pragma once

#include <pybind11/pybind11.h>

/// Makes pickle raise for the classes of a module and its submodules, unless a subclass knows
/// better. Left alone, protocols 0 and 1 abort the process inside pybind11.
inline void refuse_pickling(const pybind11::handle& module)
{
    namespace py = pybind11;
    const auto refuse = [](const py::handle& self) -> py::object {
        throw py::type_error(py::str("cannot pickle a {}: pickle its arguments, and make it anew")
                                 .format(py::type::of(self).attr("__name__")));
    };
    for (const auto& [name, member] : py::dict(module.attr("__dict__"))) {
        if (py::isinstance<py::module_>(member))
            refuse_pickling(member);
        else if (PyType_Check(member.ptr()))
            member.attr("__reduce__") = py::cpp_function(refuse, py::is_method(member));
    }
}
