// Python checks types and shapes before it calls any of this.
#include "codec/limit_advice.h"
#include "codec/option_table.h"
#include "core/recycled.h"
#include "core/signals.h"

#include <gnuradio/nr_ldpc/decoder.h>
#include <gnuradio/nr_ldpc/encoder.h>
#include <gnuradio/nr_ldpc/vector_target.h>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace codec_bindings
{

namespace py = pybind11;
using namespace gr::nr_ldpc;

template <typename T>
using Array = py::array_t<T, py::array::c_style>;

using Shape = std::vector<py::ssize_t>;

/// The leading axes of an array of frames.
class Batch
{
public:
    Batch(const py::array& frames, size_t length)
    {
        if (frames.ndim() == 0 || static_cast<size_t>(frames.shape(frames.ndim() - 1)) != length)
            throw std::invalid_argument("the frames have the wrong shape");
        shape_.assign(frames.shape(), frames.shape() + frames.ndim() - 1);
        count_ = frames.size() / length;
    }

    size_t count() const { return count_; }

    /// A new array with so many items for each frame.
    template <typename T>
    Array<T> rows(size_t length) const
    {
        Shape shape = shape_;
        shape.push_back(static_cast<py::ssize_t>(length));
        return Recycled::array<T>(std::move(shape));
    }

    /// The four members of each frame's status. A lone frame gives NumPy scalars.
    std::array<py::object, 4> fields(const FrameStatus* status) const
    {
        Array<bool> ok = Recycled::array<bool>(shape_);
        Array<int> iterations = Recycled::array<int>(shape_),
                   attempts = Recycled::array<int>(shape_);
        Array<float> work = Recycled::array<float>(shape_);
        bool* const oks = ok.mutable_data();
        int *const counts = iterations.mutable_data(), *const tries = attempts.mutable_data();
        float* const works = work.mutable_data();
        for (size_t frame = 0, count = count_; frame < count; ++frame) {
            oks[frame] = status[frame].ok;
            counts[frame] = status[frame].iterations;
            works[frame] = status[frame].work;
            tries[frame] = status[frame].attempts;
        }
        std::array<py::object, 4> all = {ok, iterations, work, attempts};
        for (py::object& field : all)
            field = shape_.empty() ? py::object(field[py::tuple()]) : field;
        return all;
    }

private:
    Shape shape_;
    size_t count_;
};

template <bool packed>
Array<uint8_t> encode(Encoder& encoder, const Array<uint8_t>& messages)
{
    const auto length = [](size_t bits) { return packed ? (bits + 7) / 8 : bits; };
    const Batch batch(messages, length(encoder.code().k()));
    const size_t frames = batch.count();
    Array<uint8_t> coded = batch.rows<uint8_t>(length(encoder.code().n()));
    uint8_t* const target = coded.mutable_data();
    {
        const Interruptible call(&encoder);
        (encoder.*(packed ? &Encoder::encode_packed : &Encoder::encode))(messages.data(), frames,
                                                                         target);
    }
    return coded;
}

Array<int32_t> padded(const Batch& batch, const std::vector<std::vector<int32_t>>& traces)
{
    size_t longest = 0;
    for (const auto& trace : traces)
        longest = std::max(longest, trace.size());
    Array<int32_t> table = batch.rows<int32_t>(longest);
    int32_t* row = table.mutable_data();
    for (const auto& trace : traces) {
        std::fill(std::copy(trace.begin(), trace.end(), row), row + longest, -1);
        row += longest;
    }
    return table;
}

template <typename In>
py::tuple decode(Decoder& decoder, const Array<In>& llr, bool wants_soft, bool wants_trace,
                 bool wants_extrinsic)
{
    const size_t k = decoder.code().k(), n = decoder.code().n();
    const Batch batch(llr, n);
    const size_t frames = batch.count();
    Array<uint8_t> bits = batch.rows<uint8_t>(k);
    std::optional<Array<float>> soft, extrinsic;
    std::vector<FrameStatus> status(frames);
    std::vector<std::vector<int32_t>> traces(wants_trace ? frames : 0);
    DecoderOutput output{bits.mutable_data(), status.data()};
    if (wants_soft)
        output.soft = (soft = batch.rows<float>(k))->mutable_data();
    if (wants_trace)
        output.traces = traces.data();
    if (wants_extrinsic)
        output.extrinsic = (extrinsic = batch.rows<float>(n))->mutable_data();
    {
        const Interruptible call(&decoder);
        decoder.decode(llr.data(), frames, output);
    }
    const auto [ok, iterations, work, attempts] = batch.fields(status.data());
    return py::make_tuple(bits, ok, iterations, work, soft,
                          wants_trace ? py::object(padded(batch, traces)) : py::none(), extrinsic,
                          attempts);
}

/// Trying one overload after another would take a sixth of a short frame's time.
py::tuple decode_any(Decoder& decoder, const py::array& llr, bool soft, bool trace, bool extrinsic)
{
    const auto as = [&](auto type) {
        using In = Array<decltype(type)>;
        return decode(decoder, py::isinstance<In>(llr) ? py::reinterpret_borrow<In>(llr) : In(llr),
                      soft, trace, extrinsic);
    };
    return llr.itemsize() == 1 ? as(int8_t{}) : as(float{});
}

/// Returns the advice, if any, and whether the next call should be looked at too.
py::tuple advise(LimitAdvice& advice, const DecoderOptions& options,
                 const py::array_t<float, py::array::c_style | py::array::forcecast>& llr,
                 const Array<bool>& ok)
{
    std::optional<std::string> found;
    {
        const Interruptible call(&advice);
        const py::ssize_t frames = ok.size(), n = frames > 0 ? llr.size() / frames : 0;
        for (py::ssize_t frame = 0; frame < frames && !found; ++frame)
            found = advice.observe(options, llr.data() + frame * n, ok.data()[frame]);
    }
    return py::make_tuple(found, advice.is_suspicious());
}

void bind_code(py::module_& module)
{
    using Choice = std::optional<int>;
    py::class_<Code>(module, "Code")
        .def(py::init<int, int, Choice, int, int, Choice, Choice>())
        .def_property_readonly("k", &Code::k,
                               "The information bits in a frame, with any CRC and without filler.")
        .def_property_readonly("n", &Code::n, "The transmitted bits in a frame.")
        .def_property_readonly("base_graph", &Code::base_graph,
                               "The base graph, 1 or 2. It is 0 for a `MatrixCode`.")
        .def_property_readonly("rv", &Code::rv,
                               "The redundancy version, from 0 to 3. It is 0 for a `MatrixCode`.")
        .def_property_readonly("qm", &Code::qm,
                               "The bits in a symbol that the bit interleaver is set for.")
        .def_property_readonly("n_ref", &Code::n_ref,
                               "The limit on the circular buffer in bits, or None.")
        .def_property_readonly("lifting_size", &Code::lifting_size,
                               "The lifting size Z, which is the size of a circulant.")
        .def_property_readonly("rate", &Code::rate, "The code rate, k / n.")
        .def_property_readonly("filler_bits", &Code::filler_bits,
                               "The known zeros that fill the message up to the base graph's size. "
                               "A `MatrixCode` has none.")
        .def_property_readonly("mother_length", &Code::mother_length,
                               "N, the bits before rate matching: 66Z on base graph 1, and 50Z on "
                               "base graph 2. It is n for a `MatrixCode`.")
        .def_property_readonly(
            "buffer_length", &Code::buffer_length,
            "Ncb, the bits in the circular buffer, with the filler. It is n for a `MatrixCode`.")
        .def_property_readonly(
            "start_position", &Code::start_position,
            "k0, the bit of the circular buffer at which this redundancy version starts.")
        .def_property_readonly(
            "layers", &Code::layers,
            "The list of the layers in use. On a 5G code, those are the first four rows of the "
            "base graph, and each row with a transmitted parity bit.");
}

py::tuple as_tuple(const OneOf& names) { return py::cast(names); }

template <typename T>
py::tuple as_tuple(Between<T> range)
{
    return py::make_tuple(range.lowest, range.highest);
}

void bind_options(py::module_& module)
{
    py::class_<DecoderOptions> options(module, "DecoderOptions");
    options.def(py::init<>())
        .def_readwrite("check_rule", &DecoderOptions::check_rule)
        .def_readonly_static("max_listed_layers", &DecoderOptions::max_listed_layers);
    py::dict allowed;
    for_each_option([&](const char* name, auto member, const auto& values) {
        options.def_readwrite(name, member);
        allowed[name] = as_tuple(values);
    });
    options.attr("allowed") = allowed;
    module.def("validated", py::overload_cast<DecoderOptions>(&validated));
    module.def("validated", py::overload_cast<DecoderOptions, const Code&>(&validated));
    module.def("require_fit", &require_fit);
}

} // namespace codec_bindings

void bind_codec(pybind11::module_& module)
{
    using namespace codec_bindings;
    bind_code(module);
    bind_options(module);
    py::class_<Encoder>(module, "Encoder")
        .def(py::init<const Code&>())
        .def("encode", &encode<false>)
        .def("encode_packed", &encode<true>);
    py::class_<Decoder>(module, "Decoder")
        .def(py::init<const Code&, const DecoderOptions&>())
        .def("decode", &decode_any);
    py::class_<LimitAdvice>(module, "LimitAdvice")
        .def(py::init<const Code&>())
        .def("observe", &advise);
    module.def(
        "vector_targets", &vector_targets,
        "Returns the names of the vector instruction sets that this CPU can run, best first.\n\n"
        "They are among \"avx512\", \"avx2\", \"sse4\", \"neon\" and \"portable\".");
    module.def("vector_target", &vector_target,
               "Returns the name of the vector instruction set in use.\n\n"
               "That is the best one, unless `set_vector_target` or the environment variable "
               "`NR_LDPC_TARGET` names another.\n\n"
               "Raises:\n"
               "    ValueError: That variable names a set that this CPU cannot run.");
    module.def("set_vector_target", &set_vector_target, py::arg("name"),
               "Chooses the vector instructions of the codecs and modems made from now on.\n\n"
               "Args:\n"
               "    name: One of `vector_targets()`, or \"auto\" for the best.\n\n"
               "Raises:\n"
               "    ValueError: This CPU has no such set.");
}
