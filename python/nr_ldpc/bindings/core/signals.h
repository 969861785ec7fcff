#pragma once

#include "internal/interruption.h"

#include <pybind11/pybind11.h>

/// For the length of a native call: releases the GIL, and lets Ctrl-C end the call.
class Interruptible
{
    pybind11::gil_scoped_release release_;
    gr::nr_ldpc::Interruption interruption_{[] {
        const pybind11::gil_scoped_acquire acquire;
        if (PyErr_CheckSignals() != 0)
            throw pybind11::error_already_set();
    }};
};
