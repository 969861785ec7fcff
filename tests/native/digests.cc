// Prints a digest of the results of many seeded cases, after checking that every vector target
// gives the same. Another architecture must print the same lines.
#include "frames.h"

#include <gnuradio/nr_ldpc/modem.h>
#include <gnuradio/nr_ldpc/vector_target.h>

namespace
{

struct Digest {
    template <typename T>
    void add(const std::vector<T>& values)
    {
        const auto* bytes = reinterpret_cast<const uint8_t*>(values.data());
        for (size_t i = 0; i < values.size() * sizeof(T); ++i)
            state = (state ^ bytes[i]) * 0x100000001B3; // FNV-1a
    }
    uint64_t state = 0xCBF29CE484222325;
};

template <typename T>
T any_of(std::mt19937& random, std::initializer_list<T> choices)
{
    return choices.begin()[random() % choices.size()];
}

void add_decoding(Digest& digest, const Code& code, Frames& frames, std::mt19937& random)
{
    DecoderOptions options;
    options.schedule =
        any_of(random, {"dyn-pebp", "dyn-ebp", "channel", "tuned", "lbp", "adaptive", "adaptive"});
    options.arithmetic = any_of(random, {"fast", "min-sum", "auto"});
    options.llr_scale = any_of<std::optional<double>>(random, {1.0 / 6, 0.1, std::nullopt});
    options.iterations = any_of(random, {6, 14});
    options.retries = code.k() < 600 ? any_of(random, {0, 20}) : 0;
    if (random() % 3 == 0)
        options.crc = "24B";
    std::vector<std::vector<int32_t>> traces(frames.count);
    DecoderOutput output = frames.output();
    output.traces = random() % 2 ? traces.data() : nullptr;
    std::vector<float> extrinsic(frames.llr.size());
    output.extrinsic = random() % 4 == 0 ? extrinsic.data() : nullptr;
    if (random() % 2)
        Decoder(code, options).decode(frames.llr.data(), frames.count, output);
    else
        Decoder(code, options).decode(frames.whole_llr.data(), frames.count, output);
    digest.add(frames.bits);
    digest.add(frames.soft);
    digest.add(extrinsic);
    for (size_t frame = 0; frame < frames.count; ++frame) {
        digest.add(traces[frame]);
        digest.add(std::vector<float>{frames.status[frame].work, 1.0F * frames.status[frame].ok,
                                      static_cast<float>(frames.status[frame].attempts)});
    }
}

void add_modem(Digest& digest, const Frames& frames, std::mt19937& random)
{
    const char* name = any_of(random, {"BPSK", "pi/2-BPSK", "QPSK", "16QAM", "64QAM", "1024QAM"});
    std::vector<std::complex<float>> symbols(std::min<size_t>(frames.coded.size() / 10, 101));
    std::vector<float> llr(symbols.size() * bits_per_symbol(name));
    Modulator(name).modulate(frames.coded.data(), symbols.size(), symbols.data());
    for (size_t i = 0; i < symbols.size(); ++i)
        symbols[i] += frames.llr[i] / 256;
    Demodulator(name).demodulate(symbols.data(), symbols.size(), 0.05F, llr.data());
    digest.add(llr);
}

uint64_t digest_of_case(int seed)
{
    std::mt19937 random(seed);
    const int base_graph = 1 + seed % 2, qm = any_of(random, {1, 1, 2, 4, 6, 8, 10});
    const int largest = (base_graph == 1 ? 8448 : 3840) >> any_of(random, {0, 0, 1, 2, 3, 4, 5});
    const int k = largest - static_cast<int>(random() % (largest / 2));
    const int n = static_cast<int>(k * (12 + random() % 40) / 10) / qm * qm;
    const Code code(k, n, base_graph, seed % 7 == 0 ? seed % 4 : 0, qm);
    Frames frames(code, k < 300 ? 40 : k < 1500 ? 9 : 2, std::min(25, 8 * n / k), random);

    Digest digest;
    digest.add(frames.coded);
    add_decoding(digest, code, frames, random);
    add_modem(digest, frames, random);
    return digest.state;
}

/// Floats may round differently, so `exact` only has to be right.
void check_exact()
{
    std::mt19937 random(1);
    const Code code(500, 1400);
    Frames frames(code, 1, 15, random);
    DecoderOptions options;
    options.arithmetic = "exact";
    options.llr_scale = 0.1;
    for (const char* schedule : {"dyn-pebp", "flooding", "rd-rbp"}) {
        options.schedule = schedule;
        Decoder(code, options).decode(frames.llr.data(), 1, frames.output());
        expect(frames.status[0].ok && frames.bits == frames.sent, "exact decodes");
    }
}

} // namespace

int main()
{
    constexpr int cases = 200;
    std::vector<uint64_t> digests;
    for (const std::string& target : vector_targets()) {
        std::fprintf(stderr, "target %s\n", target.c_str());
        set_vector_target(target);
        check_exact();
        for (int seed = 0; seed < cases; ++seed) {
            digests.push_back(digest_of_case(seed));
            expect(digests.back() == digests[seed], "all targets agree");
        }
    }
    for (int seed = 0; seed < cases; ++seed)
        std::printf("%d %016llx\n", seed, static_cast<unsigned long long>(digests[seed]));
}
