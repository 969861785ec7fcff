// Seeded frames that are the same on every machine.
#pragma once

#include <gnuradio/nr_ldpc/decoder.h>
#include <gnuradio/nr_ldpc/encoder.h>

#include <cstdio>
#include <cstdlib>
#include <random>

using namespace gr::nr_ldpc;

inline void expect(bool holds, const char* what)
{
    if (holds)
        return;
    std::fprintf(stderr, "failed: %s\n", what);
    std::exit(1);
}

struct Frames {
    /// Each LLR is +-24 and the sum of four uniform values, each within +-spread.
    Frames(const Code& code, size_t frames, int spread, std::mt19937& random)
        : count(frames), sent(count * code.k()), coded(count * code.n()), bits(sent.size()),
          status(count), soft(sent.size())
    {
        for (uint8_t& bit : sent)
            bit = random() & 1;
        Encoder(code).encode(sent.data(), count, coded.data());
        for (const uint8_t bit : coded) {
            int value = bit ? 24 : -24;
            for (int term = 0; term < 4; ++term)
                value += static_cast<int>(random() % (2 * spread + 1)) - spread;
            whole_llr.push_back(value);
            llr.push_back(value * 1.25F);
        }
    }

    DecoderOutput output() { return {bits.data(), status.data(), soft.data()}; }

    size_t count;
    std::vector<uint8_t> sent, coded, bits;
    std::vector<FrameStatus> status;
    std::vector<float> soft, llr;
    std::vector<int8_t> whole_llr;
};
