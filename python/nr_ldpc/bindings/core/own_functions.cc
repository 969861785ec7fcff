// The way from a decoder's threads to a Python function, or to its machine code.
#include "code/graph.h"
#include "core/signals.h"

#include <gnuradio/nr_ldpc/decoder_options.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <cstring>

namespace own_function_bindings
{

namespace py = pybind11;
using namespace gr::nr_ldpc;

/// The blocks see a refusal, and Python gets its own exception back, with the traceback.
struct Raised : std::invalid_argument {
    explicit Raised(const std::shared_ptr<py::error_already_set>& raised)
        : std::invalid_argument(py::str(raised->value()).cast<std::string>()), error(raised)
    {
    }
    std::shared_ptr<py::error_already_set> error;
};

/// Calls `call` with the GIL. It returns a new reference to an integer, or null.
template <typename Call>
int64_t in_python(Call call)
{
    // While Python exits, it ends the threads that want the GIL by unwinding them, which would
    // abort the process. So nothing here may have a destructor, and such a thread sleeps instead.
    PyGILState_STATE state{};
    PyObject* result = nullptr;
    bool may_go_on = Py_IsInitialized() != 0;
    try {
        if (may_go_on) {
            state = PyGILState_Ensure();
            result = call();
        }
    } catch (...) {
        sleep_until_the_process_ends();
    }
    if (!may_go_on)
        throw std::invalid_argument("Python has exited, and the function with it");
    if (!result) {
        const Raised raised(std::make_shared<py::error_already_set>());
        PyGILState_Release(state);
        throw Raised(raised);
    }
    const int64_t value = PyLong_AsLongLong(result);
    Py_DECREF(result);
    PyGILState_Release(state);
    return value;
}

/// Holds an OwnSchedule or an OwnCheckRule of _own_functions.
class Callback
{
public:
    explicit Callback(py::object holder) : holder_(holder.release().ptr()) {}
    Callback(const Callback&) = delete;
    Callback& operator=(const Callback&) = delete;

    ~Callback()
    {
        if (Py_IsInitialized() == 0)
            return;
        const PyGILState_STATE state = PyGILState_Ensure();
        Py_DECREF(holder_);
        PyGILState_Release(state);
    }

    py::handle holder() const { return holder_; }

    /// Machine code cannot say what went wrong, so a call that fails is repeated in Python.
    int64_t operator()(const double* priorities, const int64_t* updates, int layers, int64_t step)
    {
        using Compiled = int64_t(const double*, const int64_t*, int64_t, int64_t);
        if (auto* const compiled = machine_code<Compiled>())
            if (const int64_t index = compiled(priorities, updates, layers, step);
                index >= 0 && index < layers)
                return index;
        return in_python([&] {
            return PyObject_CallMethod(holder_, "call_on_buffers", "NNL", bytes(priorities, layers),
                                       bytes(updates, layers), static_cast<long long>(step));
        });
    }

    void operator()(const double* inputs, double* messages, int degree)
    {
        using Compiled = int64_t(double*, double*, int64_t);
        if (auto* const compiled = machine_code<Compiled>()) {
            // After a failure, Python must find both arrays as they were.
            std::array<double, max_degree> given, replies;
            std::copy_n(inputs, degree, given.begin());
            std::copy_n(messages, degree, replies.begin());
            if (compiled(given.data(), replies.data(), degree) == 0) {
                std::copy_n(replies.begin(), degree, messages);
                return;
            }
        }
        in_python([&] {
            PyObject* const replies = bytes(messages, degree);
            PyObject* const result = PyObject_CallMethod(holder_, "call_on_buffers", "NO",
                                                         bytes(inputs, degree), replies);
            if (result)
                std::memcpy(messages, PyByteArray_AsString(replies), degree * sizeof *messages);
            Py_XDECREF(replies);
            return result;
        });
    }

private:
    static constexpr intptr_t unknown = -1;

    /// Null if Numba cannot compile the function.
    template <typename Function>
    Function* machine_code()
    {
        if (address_ == unknown)
            address_ = in_python([&] { return PyObject_CallMethod(holder_, "address", nullptr); });
        return reinterpret_cast<Function*>(address_.load()); // NOLINT
    }

    template <typename T>
    static PyObject* bytes(const T* values, int count)
    {
        return PyByteArray_FromStringAndSize(reinterpret_cast<const char*>(values),
                                             count * sizeof *values);
    }

    PyObject* holder_;
    std::atomic<intptr_t> address_{unknown};
};

/// A std::function must be able to copy its target.
struct SharedCallback {
    template <typename... Arguments>
    auto operator()(Arguments... arguments) const
    {
        return (*callback)(arguments...);
    }
    std::shared_ptr<Callback> callback;
};

template <typename Own, typename Function>
void bind_own(py::module_& module, const char* class_name, Function Own::*function)
{
    py::class_<Own>(module, class_name)
        .def(py::init([](std::string name, py::object holder) {
            return Own{std::move(name),
                       SharedCallback{std::make_shared<Callback>(std::move(holder))}};
        }))
        .def_property_readonly("holder", [=](const Own& own) {
            const auto* shared = (own.*function).template target<SharedCallback>();
            return shared ? py::reinterpret_borrow<py::object>(shared->callback->holder())
                          : py::none();
        });
}

void bind_min_sum(py::module_& module)
{
    using Words = std::optional<std::tuple<double, int, int, int>>;
    py::class_<MinSum>(module, "MinSum")
        .def(py::init([](double scale, double offset, const Words& words) {
            MinSum rule{scale, offset};
            if (words) {
                const auto [step, llr_bits, message_bits, posterior_bits] = *words;
                rule.word_lengths = {step, llr_bits, message_bits, posterior_bits};
            }
            return rule;
        }))
        .def_property_readonly("values", [](const MinSum& rule) -> py::tuple {
            if (!rule.word_lengths)
                return py::make_tuple(rule.scale, rule.offset);
            const auto [step, llr_bits, message_bits, posterior_bits] = *rule.word_lengths;
            return py::make_tuple(rule.scale, rule.offset, step, llr_bits, message_bits,
                                  posterior_bits);
        });
}

} // namespace own_function_bindings

void bind_own_functions(pybind11::module_& module)
{
    using namespace own_function_bindings;
    bind_own(module, "OwnSchedule", &OwnSchedule::choose);
    bind_own(module, "OwnCheckRule", &OwnCheckRule::update);
    bind_min_sum(module);
    py::register_exception_translator([](std::exception_ptr thrown) { // NOLINT
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const Raised& raised) {
            raised.error->restore();
        }
    });
}
