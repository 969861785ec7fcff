// The encoder and decoder blocks in a C++ flowgraph.
#include <gnuradio/blocks/add_const_ff.h>
#include <gnuradio/blocks/char_to_float.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/nr_ldpc/decoder_fb.h>
#include <gnuradio/nr_ldpc/encoder_bb.h>
#include <gnuradio/nr_ldpc/error_rate_sink.h>
#include <gnuradio/top_block.h>

#include <iostream>
#include <random>

int main()
{
    const gr::nr_ldpc::Code code(528, 1320);
    const size_t frames = 100;
    std::mt19937 random(1);
    std::vector<uint8_t> bits(frames * code.k());
    for (auto& bit : bits)
        bit = random() & 1;

    const auto source = gr::blocks::vector_source_b::make(bits);
    const auto encoder = gr::nr_ldpc::encoder_bb::make(code);
    const auto to_float = gr::blocks::char_to_float::make();
    const auto to_llr = gr::blocks::add_const_ff::make(-0.5F);
    const auto decoder = gr::nr_ldpc::decoder_fb::make(code);
    const auto sink = gr::nr_ldpc::error_rate_sink::make(code.k());

    const auto flowgraph = gr::make_top_block("example");
    flowgraph->connect(source, 0, encoder, 0);
    flowgraph->connect(encoder, 0, to_float, 0);
    flowgraph->connect(to_float, 0, to_llr, 0);
    flowgraph->connect(to_llr, 0, decoder, 0);
    flowgraph->connect(source, 0, sink, 0);
    flowgraph->connect(decoder, 0, sink, 1);
    flowgraph->run();

    const auto counts = sink->counts();
    std::cout << counts.block_errors << " errors in " << counts.frames << " frames\n";
    return counts.frames == frames && counts.block_errors == 0 ? 0 : 1;
}
