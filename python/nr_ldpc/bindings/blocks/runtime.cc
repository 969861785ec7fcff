// What a block written in Python cannot get from GNU Radio's own bindings.
#include "blocks/hints/input_hints.h"
#include "blocks/runtime/deep_buffer.h"
#include "blocks/runtime/packet_stage.h"
#include "blocks/runtime/repeating_source.h"
#include "blocks/runtime/stopping.h"
#include "framing/slip_test.h"
#include "transport/packet_format.h"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace gr::nr_ldpc::runtime_bindings
{

namespace py = pybind11;

gr::block& as_block(gr::basic_block& block) { return dynamic_cast<gr::block&>(block); }

/// A PacketStage that calls a method of its Python block, which it must not keep alive.
class PythonPackets
{
public:
    PythonPackets(gr::basic_block& block, BlockInput& input, const std::string& key)
        : log_(block.name()), stage_(as_block(block), input, log_, key,
                                     [this](Packet& given, int64_t announced, Packet& made) {
                                         call(given, announced, made);
                                     })
    {
    }

    PacketStage& stage() { return stage_; }

    int work(const py::array& input, py::array& output, py::handle convert)
    {
        convert_ = convert;
        return stage_.work(static_cast<int>(output.shape(0)), static_cast<int>(input.shape(0)),
                           input.data(), output.mutable_data());
    }

private:
    /// (bytes, announced items, tags) give (bytes, tags of the output, tags to move).
    void call(Packet& given, int64_t announced, Packet& made)
    {
        try {
            const py::bytes data(reinterpret_cast<const char*>(given.bytes.data()),
                                 given.bytes.size());
            using Tags = std::vector<tag_t>;
            std::string bytes;
            std::tie(bytes, made.tags, given.tags) =
                convert_(data, announced, given.tags).cast<std::tuple<std::string, Tags, Tags>>();
            made.bytes.assign(bytes.begin(), bytes.end());
        } catch (py::error_already_set& error) {
            if (error.matches(PyExc_InterruptedError))
                throw Stopped();
            if (!error.matches(PyExc_ValueError))
                throw;
            throw std::invalid_argument(py::str(error.value()));
        }
    }

    gr::logger log_;
    PacketStage stage_;
    py::handle convert_;
};

template <typename T>
using Contiguous = py::array_t<T, py::array::c_style | py::array::forcecast>;

/// Raises InterruptedError if the flowgraph stops meanwhile.
void observe(InputHints& hints, const DecoderOptions& options, const Contiguous<float>& llr,
             const Contiguous<uint8_t>& bits, bool ok, const std::shared_ptr<gr::logger>& log)
{
    FrameStatus status;
    status.ok = ok;
    if (unless_stopped(
            [&] { hints.observe(options, llr.data(), llr.size(), bits.data(), &status, 1, *log); }))
        return;
    PyErr_SetString(PyExc_InterruptedError, "the flowgraph is stopping");
    throw py::error_already_set();
}

void bind(py::module_& module)
{
    module.def("owners",
               [](const std::shared_ptr<gr::basic_block>& block) { return block.use_count(); });

    module.def("is_stopping", [] { return boost::this_thread::interruption_requested(); });

    py::class_<deep_buffer, gr::sync_block, gr::block, gr::basic_block,
               std::shared_ptr<deep_buffer>>(module, "deep_buffer")
        .def(py::init(&deep_buffer::make));

    py::class_<repeating_source, gr::sync_block, gr::block, gr::basic_block,
               std::shared_ptr<repeating_source>>(module, "repeating_source")
        .def(py::init(&repeating_source::make))
        .def("start_over", &repeating_source::start_over)
        .def("hold", &repeating_source::hold)
        .def("release", &repeating_source::release);

    py::class_<BlockInput>(module, "BlockInput")
        .def(py::init([](gr::basic_block& block) { return BlockInput(as_block(block), 0); }))
        .def("tags", [](BlockInput& input, int items) { return input.tags(items); })
        .def("is_done", &BlockInput::is_done)
        .def("ends_after", &BlockInput::ends_after);

    py::class_<InputHints>(module, "InputHints")
        .def(py::init<const Code&>())
        .def("observe", &observe);

    py::class_<StartGuard>(module, "StartGuard")
        .def(py::init<const Code&>())
        .def("note_gap", &StartGuard::note_gap)
        .def("passes", [](StartGuard& guard, bool is_tagged, bool ok, const Contiguous<float>& llr,
                          const Contiguous<uint8_t>& bits, int positive_bit) {
            return guard.passes(is_tagged, ok, llr.data(), bits.data(), positive_bit);
        });

    py::class_<SchedulerLimits>(module, "SchedulerLimits")
        .def(py::init<>())
        .def("restore", [](SchedulerLimits& limits, gr::basic_block& block) {
            limits.restore(as_block(block), 1);
        });

    py::class_<PythonPackets>(module, "PacketStage")
        .def(py::init<gr::basic_block&, BlockInput&, const std::string&>())
        .def("work", &PythonPackets::work)
        .def("items_required", [](PythonPackets& self) { return self.stage().items_required(); })
        .def("dropped_items", [](PythonPackets& self) { return self.stage().dropped_items(); })
        .def("reset", [](PythonPackets& self) { self.stage().reset(); });
    module.attr("roomy_packet") = roomy_packet;
    module.attr("max_packet_items") = max_packet_items;

    py::class_<PacketFrame>(module, "PacketFrame")
        .def_readonly("first_bit", &PacketFrame::first_bit)
        .def_readonly("first_coded_bit", &PacketFrame::first_coded_bit)
        .def_readonly("k", &PacketFrame::k)
        .def_readonly("n", &PacketFrame::n);

    py::class_<PacketFormat>(module, "PacketFormat")
        .def(py::init<const Code&>())
        .def("sent_bits", &PacketFormat::sent_bits)
        .def("frame_count", &PacketFormat::frame_count)
        .def("frame", &PacketFormat::frame)
        .def("code_of", &PacketFormat::code_of)
        .def("lengths_for", &PacketFormat::lengths_for);
}

} // namespace gr::nr_ldpc::runtime_bindings

void bind_runtime(pybind11::module_& module) { gr::nr_ldpc::runtime_bindings::bind(module); }
