#pragma once

#include <pybind11/pybind11.h>

/// What refuse() throws becomes a ValueError with a mark, for _support/refusals.py.
inline void mark_refusals()
{
    namespace py = pybind11;
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const std::invalid_argument& refusal) {
            if (typeid(refusal) != typeid(std::invalid_argument))
                throw;
            // A path in the message need not be UTF-8.
            const py::object text = py::bytes(refusal.what()).attr("decode")("utf-8", "replace");
            const py::object error = py::handle(PyExc_ValueError)(text);
            error.attr("is_refusal") = true;
            PyErr_SetObject(PyExc_ValueError, error.ptr());
        }
    });
}
