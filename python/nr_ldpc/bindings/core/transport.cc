#include "core/recycled.h"
#include "core/signals.h"
#include "transport/scrambling.h"

#include <gnuradio/nr_ldpc/harq_decoder.h>
#include <gnuradio/nr_ldpc/transport_codec.h>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace gr::nr_ldpc::transport_bindings
{

template <typename T>
using Rows = py::array_t<T, py::array::c_style>;

py::ssize_t count_rows(const py::array& rows, int length)
{
    if (rows.ndim() != 2 || rows.shape(1) != length)
        throw std::invalid_argument("the array must have rows of " + std::to_string(length));
    return rows.shape(0);
}

Rows<uint8_t> encode(TransportEncoder& encoder, const TransportBlock& block,
                     const Rows<uint8_t>& bits, int rv, std::optional<int> c_init)
{
    const py::ssize_t count = count_rows(bits, block.a());
    Rows<uint8_t> coded({count, py::ssize_t{block.g()}});
    const uint8_t* input = bits.data();
    uint8_t* output = coded.mutable_data();
    {
        const Interruptible call(&encoder);
        for (py::ssize_t row = 0; row < count; ++row)
            encoder.encode(block, input + row * block.a(), output + row * block.g(), rv, c_init);
    }
    return coded;
}

template <typename In>
py::tuple decode(TransportDecoder& decoder, const TransportBlock& block, const Rows<In>& llr,
                 int rv, std::optional<int> c_init, HarqBuffer* harq)
{
    const py::ssize_t count = count_rows(llr, block.g()), code_blocks = block.code_blocks();
    Rows<uint8_t> bits = Recycled::array<uint8_t>({count, py::ssize_t{block.a()}});
    Rows<bool> ok(count);
    std::vector<FrameStatus> status(count * code_blocks);
    std::vector<const In*> rows(count);
    for (py::ssize_t row = 0; row < count; ++row)
        rows[row] = llr.data() + row * block.g();
    const TransportOutput output{bits.mutable_data(), ok.mutable_data(), status.data()};
    if (harq && (count != 1 || !std::is_same_v<In, float>))
        throw std::invalid_argument("HARQ takes one row of floats");
    {
        const Interruptible call(&decoder, harq);
        if (!harq) {
            decoder.decode_many(block, rows.data(), count, output, rv, c_init);
        } else if constexpr (std::is_same_v<In, float>) {
            const TransportResult result = decoder.decode(block, rows[0], rv, c_init, harq);
            std::copy(result.bits.begin(), result.bits.end(), output.bits);
            *output.ok = result.ok;
            status = result.code_blocks;
        }
    }
    const auto field = [&](auto member) {
        Rows<std::decay_t<decltype(FrameStatus().*member)>> values({count, code_blocks});
        std::transform(status.begin(), status.end(), values.mutable_data(), std::mem_fn(member));
        return values;
    };
    return py::make_tuple(bits, ok, field(&FrameStatus::ok), field(&FrameStatus::iterations),
                          field(&FrameStatus::work), field(&FrameStatus::attempts));
}

py::tuple decode_code_block(HarqDecoder& decoder, const Code& sent, const Rows<float>& llr)
{
    if (count_rows(llr, sent.n()) != 1)
        throw std::invalid_argument("the array must hold one code block");
    Rows<uint8_t> bits(sent.k());
    uint8_t* output = bits.mutable_data();
    FrameStatus status;
    {
        const Interruptible call(&decoder);
        status = decoder.decode(sent, llr.data(), output);
    }
    return py::make_tuple(bits, status.ok, status.iterations, status.work, status.attempts);
}

/// For a method that waits for its object's lock. A decoding holds that, and may want the GIL.
template <typename Object, auto method>
auto without_gil(Object& object)
{
    const NativeCall call(&object);
    return (object.*method)();
}

void bind(py::module_& module)
{
    py::class_<TransportBlock>(module, "TransportBlock")
        .def(py::init<int, double, std::optional<int>, int, int, std::optional<int>>())
        .def_property_readonly("a", &TransportBlock::a, "The payload in bits, without CRC.")
        .def_property_readonly("rate", &TransportBlock::rate,
                               "The target code rate, as it was given.")
        .def_property_readonly("g", &TransportBlock::g,
                               "The transmitted bits of all code blocks together.")
        .def_property_readonly("qm", &TransportBlock::qm, "The bits in a symbol.")
        .def_property_readonly("layers", &TransportBlock::layers, "The number of MIMO layers.")
        .def_property_readonly("n_ref", &TransportBlock::n_ref,
                               "The limit on each code block's circular buffer in bits, or None.")
        .def_property_readonly("crc", &TransportBlock::crc,
                               "The CRC of the whole payload: \"16\" or \"24A\".")
        .def_property_readonly("base_graph", &TransportBlock::base_graph, "The base graph, 1 or 2.")
        .def_property_readonly("code_blocks", &TransportBlock::code_blocks,
                               "C, the number of code blocks.")
        .def_property_readonly(
            "k", &TransportBlock::k,
            "K', the information bits of each code block, with its CRC and without filler.")
        .def_property_readonly("lifting_size", &TransportBlock::lifting_size,
                               "The lifting size Z of each code block.")
        .def_property_readonly("filler_bits", &TransportBlock::filler_bits,
                               "The filler bits of each code block.")
        .def_property_readonly("padding_bits", &TransportBlock::padding_bits,
                               "The bits that are added behind the CRC to make the code blocks "
                               "equal. It is 0 for every size that the standard allows.")
        .def("_length",
             [](const TransportBlock& block, int index) { return block.code(index).n(); });
    py::class_<HarqBuffer>(module, "HarqBuffer")
        .def(py::init<>())
        .def("reset", &without_gil<HarqBuffer, &HarqBuffer::reset>,
             "Empties the buffer. Call this before new data if you gave the last block up.")
        .def_property_readonly("transmissions",
                               &without_gil<HarqBuffer, &HarqBuffer::transmissions>,
                               "How many transmissions the buffer holds.")
        .def_property_readonly("memory", &without_gil<HarqBuffer, &HarqBuffer::memory>,
                               "The size of the buffer, in bytes.");
    py::class_<TransportEncoder>(module, "TransportEncoder")
        .def(py::init<>())
        .def("encode", &encode);
    py::class_<TransportDecoder>(module, "TransportDecoder")
        .def(py::init<const DecoderOptions&>())
        .def("decode", &decode<float>)
        .def("decode", &decode<int8_t>);
    py::class_<HarqDecoder>(module, "HarqDecoder")
        .def(py::init<const Code&, const DecoderOptions&>())
        .def("decode", &decode_code_block)
        .def("reset", &without_gil<HarqDecoder, &HarqDecoder::reset>)
        .def("transmissions", &without_gil<HarqDecoder, &HarqDecoder::transmissions>);
    module.def("transport_block_size",
               py::overload_cast<int, int, int, int, int, double, bool>(&transport_block_size));
    module.def("limited_buffer_n_ref", &limited_buffer_n_ref);
    module.def("scrambling_c_init", &scrambling_c_init);
    module.def("mcs_entry", [](int mcs_table, int mcs, bool pi2_bpsk) {
        const Mcs entry = mcs_entry(mcs_table, mcs, pi2_bpsk);
        return std::pair(entry.qm, entry.rate);
    });
    module.def("require_c_init", &require_c_init);
}

} // namespace gr::nr_ldpc::transport_bindings

void bind_transport(py::module_& module) { gr::nr_ldpc::transport_bindings::bind(module); }
