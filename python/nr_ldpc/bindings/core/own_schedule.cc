// The way from a decoder's threads to a Python function, or to its machine code.
#include "core/signals.h"

#include <gnuradio/nr_ldpc/decoder_options.h>

#include <pybind11/pybind11.h>

#include <atomic>

namespace own_schedule_bindings
{

namespace py = pybind11;
using gr::nr_ldpc::OwnSchedule;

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
        throw std::invalid_argument("Python has exited, and the schedule with it");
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

/// Holds an OwnSchedule of _own_schedule/function.py.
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

    int64_t choose(const double* priorities, const int64_t* updates, int layers, int64_t step)
    {
        if (address_ == unknown)
            address_ = in_python([&] { return PyObject_CallMethod(holder_, "address", nullptr); });
        // Machine code cannot say what went wrong, so the step is then repeated in Python.
        if (const auto compiled = reinterpret_cast<Compiled>(address_.load())) // NOLINT
            if (const int64_t index = compiled(priorities, updates, layers, step);
                index >= 0 && index < layers)
                return index;
        return in_python([&] {
            const auto bytes = [&](const auto* values) {
                return PyByteArray_FromStringAndSize(reinterpret_cast<const char*>(values),
                                                     layers * sizeof *values);
            };
            return PyObject_CallMethod(holder_, "choose_in_buffers", "NNL", bytes(priorities),
                                       bytes(updates), static_cast<long long>(step));
        });
    }

private:
    using Compiled = int64_t (*)(const double*, const int64_t*, int64_t, int64_t);
    static constexpr intptr_t unknown = -1;

    PyObject* holder_;
    std::atomic<intptr_t> address_{unknown};
};

struct Chooser {
    template <typename... Arguments>
    int64_t operator()(Arguments... arguments) const
    {
        return callback->choose(arguments...);
    }
    std::shared_ptr<Callback> callback;
};

} // namespace own_schedule_bindings

void bind_own_schedule(pybind11::module_& module)
{
    using namespace own_schedule_bindings;
    py::class_<OwnSchedule>(module, "OwnSchedule")
        .def(py::init([](std::string name, py::object holder) {
            return OwnSchedule{std::move(name),
                               Chooser{std::make_shared<Callback>(std::move(holder))}};
        }))
        .def_property_readonly("holder", [](const OwnSchedule& schedule) {
            const auto* chooser = schedule.choose.target<Chooser>();
            return chooser ? py::reinterpret_borrow<py::object>(chooser->callback->holder())
                           : py::none();
        });
    py::register_exception_translator([](std::exception_ptr thrown) { // NOLINT
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const Raised& raised) {
            raised.error->restore();
        }
    });
}
