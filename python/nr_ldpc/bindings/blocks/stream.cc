// _blocks/ derives the public classes from these, with keywords, defaults and checks of types.
#include <gnuradio/nr_ldpc/awgn_cc.h>
#include <gnuradio/nr_ldpc/decoder_fb.h>
#include <gnuradio/nr_ldpc/demodulator_cf.h>
#include <gnuradio/nr_ldpc/encoder_bb.h>
#include <gnuradio/nr_ldpc/error_rate_meter.h>
#include <gnuradio/nr_ldpc/fec.h>
#include <gnuradio/nr_ldpc/frame_sync.h>
#include <gnuradio/nr_ldpc/modulator_bc.h>
#include <gnuradio/nr_ldpc/ofdm_equaliser.h>
#include <gnuradio/nr_ldpc/rayleigh_cc.h>

#include <pybind11/complex.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace
{

template <typename Type, typename... Bases>
auto class_with_make(pybind11::module_& module, const char* name)
{
    return pybind11::class_<Type, Bases..., std::shared_ptr<Type>>(module, name)
        .def(pybind11::init(&Type::make));
}

template <typename Block, typename... Bases>
auto stream_block(pybind11::module_& module, const char* name)
{
    return class_with_make<Block, Bases..., gr::block, gr::basic_block>(module, name);
}

} // namespace

void bind_stream_blocks(pybind11::module_& module)
{
    namespace py = pybind11;
    using namespace gr::nr_ldpc;

    stream_block<encoder_bb>(module, "encoder_bb")
        .def("leftover_items", &encoder_bb::leftover_items,
             "Returns how many input items belonged to the frame in which the stream ended.")
        .def("dropped_items", &encoder_bb::dropped_items,
             "Returns how many input items lay in malformed packets, or outside any packet. It is "
             "0 without a length tag.");

    stream_block<modulator_bc>(module, "modulator_bc")
        .def(py::init(&modulator_bc::make_for_points))
        .def("leftover_items", &modulator_bc::leftover_items,
             "Returns how many input items at the end of the stream made no whole symbol.")
        .def("dropped_items", &modulator_bc::dropped_items,
             "Returns how many input items lay in malformed packets, or outside any packet. It is "
             "0 without a length tag.");

    stream_block<decoder_fb>(module, "decoder_fb")
        .def("_options", &decoder_fb::options)
        .def("_set_options", &decoder_fb::set_options)
        .def("error", &decoder_fb::error,
             "Returns the error with which your own function ended the stream, or an empty string.")
        .def("_iterations", [](const decoder_fb& block) { return block.work_counts().iterations; })
        .def(
            "work_counts",
            [](const decoder_fb& block) {
                const WorkCounts counts = block.work_counts();
                return std::tuple(counts.frames, counts.work, counts.squared_work);
            },
            "Returns the frames decoded so far, the sum of their work, and the sum of its "
            "squares.\n\n"
            "The unit of work is one pass over the layers in use.")
        .def("leftover_items", &decoder_fb::leftover_items,
             "Returns how many input items belonged to the frame in which the stream ended.")
        .def("dropped_items", &decoder_fb::dropped_items,
             "Returns how many LLRs were dropped in front of a frame tag, or outside any valid "
             "packet.");

    stream_block<frame_marker_bb>(module, "frame_marker_bb")
        .def("leftover_items", &frame_marker_bb::leftover_items,
             "Returns how many input items belonged to the frame in which the stream ended.");

    stream_block<frame_sync_ff>(module, "frame_sync_ff")
        .def(
            "counts",
            [](const frame_sync_ff& block) {
                using py::literals::operator""_a;
                const SyncCounts counts = block.counts();
                return py::dict(
                    "frames"_a = counts.frames, "erased_frames"_a = counts.erased_frames,
                    "missed_markers"_a = counts.missed_markers, "slips"_a = counts.slips,
                    "dropped_items"_a = counts.dropped_items, "is_locked"_a = counts.is_locked,
                    "is_inverted"_a = counts.is_inverted);
            },
            "Says what the block has met so far. This is safe while it runs.\n\n"
            "Returns:\n"
            "    A dictionary. `frames` counts the frames that have left, and `erased_frames`\n"
            "    those that left as erasures. `missed_markers` counts the markers that were not\n"
            "    found while the lock held. `slips` counts those that came in another place or\n"
            "    polarity. `dropped_items` counts the inputs that belonged to no frame.\n"
            "    `is_locked` and `is_inverted` give the present state.");

    stream_block<demodulator_cf, gr::sync_interpolator, gr::sync_block>(module, "demodulator_cf")
        .def(py::init(&demodulator_cf::make_for_points))
        .def("noise_variance", &demodulator_cf::noise_variance,
             "Returns the present N0, the noise power of I and Q together.")
        .def("set_noise_variance", &demodulator_cf::set_noise_variance);

    stream_block<awgn_cc, gr::sync_block>(module, "awgn_cc")
        .def("esn0_db", &awgn_cc::esn0_db, "Returns the present Es/N0, in dB.")
        .def("ebn0_db", &awgn_cc::ebn0_db)
        .def("noise_variance", &awgn_cc::noise_variance,
             "Returns the present N0, the noise power of I and Q together.")
        .def("set_esn0_db", &awgn_cc::set_esn0_db)
        .def("set_ebn0_db", &awgn_cc::set_ebn0_db);

    stream_block<rayleigh_cc, awgn_cc, gr::sync_block>(module, "rayleigh_cc");

    using Carriers = decltype(OfdmLayout::occupied_carriers);
    py::class_<OfdmLayout>(module, "OfdmLayout")
        .def(py::init<int, int, Carriers, Carriers, decltype(OfdmLayout::pilot_symbols), int>());
    stream_block<ofdm_equaliser>(module, "ofdm_equaliser");

    py::class_<ErrorCounts>(module, "ErrorCounts")
        .def_readonly("frames", &ErrorCounts::frames)
        .def_readonly("bits", &ErrorCounts::bits)
        .def_readonly("bit_errors", &ErrorCounts::bit_errors)
        .def_readonly("block_errors", &ErrorCounts::block_errors)
        .def_readonly("undetected_errors", &ErrorCounts::undetected_errors)
        .def_readonly("unjudged_errors", &ErrorCounts::unjudged_errors)
        .def_readonly("squared_bit_errors", &ErrorCounts::squared_bit_errors)
        .def_property_readonly("ber", &ErrorCounts::ber)
        .def_property_readonly("bler", &ErrorCounts::bler)
        .def_property_readonly("mean_iterations", &ErrorCounts::mean_iterations);

    stream_block<error_rate_sink, gr::sync_block>(module, "error_rate_sink")
        .def("_counts", &error_rate_sink::counts)
        .def("reset", &error_rate_sink::reset,
             "Sets all counts to zero. This is safe while the block runs.");

    stream_block<error_rate_meter>(module, "error_rate_meter")
        .def("_counts", &error_rate_meter::counts)
        .def("reset", &error_rate_meter::reset,
             "Sets all counts to zero. This is safe while the block runs.");

    class_with_make<fec_encoder, gr::fec::generic_encoder>(module, "fec_encoder");
    class_with_make<fec_decoder, gr::fec::generic_decoder>(module, "fec_decoder");
}
