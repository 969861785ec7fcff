// Nanoseconds for a frame in each stage of the decoder, and how busy the updates keep the core.
//
//     ./run benchmark speed/stages.cc [adaptive|default] [auto]
//
// A timer samples the stage that lib/codec has marked. The last column is the share of the core's
// vector operations, as measured in this run, that goes into the updates that the frames needed.
// With "auto" the LLRs are floats of unknown scale, as a block gets them.
#include "codec/checksum.h"
#include "codec/stage_marks.h"

#include <gnuradio/nr_ldpc/decoder.h>
#include <gnuradio/nr_ldpc/encoder.h>
#include <gnuradio/nr_ldpc/vector_target.h>

#include "code/frame_format.h"
#include "vector_peak.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <numeric>
#include <random>
#include <sys/time.h>

using namespace gr::nr_ldpc;

namespace
{

struct Point {
    int k, n, base_graph;
    double ebn0_db;
};
constexpr Point points[] = {{8448, 25344, 1, 1.5}, {8448, 12672, 1, 3},  {8448, 9600, 1, 7.5},
                            {3840, 7680, 1, 2.5},  {2112, 6144, 1, 1.5}, {1000, 2000, 2, 3},
                            {528, 1320, 1, 2.5},   {256, 512, 2, 4},     {64, 192, 2, 5}};
constexpr std::array stage_names = {"scale",  "plan", "queue",   "load",
                                    "update", "test", "results", "rescue"};
/// For an edge: min-sum's 12 or so, and the 18 of `fast`. `auto` mixes them, so it is understated.
constexpr double min_sum_operations = 12, fast_operations = 18;

volatile std::sig_atomic_t samples[stage_names.size()];

void take_sample(int)
{
    const auto stage = static_cast<size_t>(current_stage);
    samples[stage] = samples[stage] + 1;
}

/// Calls `work` for about that long, and gives the nanoseconds of one call.
template <typename Work>
double nanoseconds_of(Work work, double seconds)
{
    const auto start = std::chrono::steady_clock::now();
    std::chrono::duration<double> elapsed{};
    int calls = 0;
    for (; elapsed.count() < seconds; ++calls, elapsed = std::chrono::steady_clock::now() - start)
        work();
    return elapsed.count() * 1e9 / calls;
}

std::vector<float> noisy_frames(const Code& code, size_t frames, double ebn0_db)
{
    std::mt19937 random(1);
    std::vector<uint8_t> bits(frames * code.k()), coded(frames * code.n());
    std::generate(bits.begin(), bits.end(), [&] { return random() & 1; });
    end_in_crc(bits.data(), frames, code.k(), "24B");
    Encoder(code).encode(bits.data(), frames, coded.data());
    const double mean = 4 * code.rate() * std::pow(10, ebn0_db / 10);
    std::normal_distribution<double> noise(0, std::sqrt(2 * mean));
    std::vector<float> llr(coded.size());
    std::transform(coded.begin(), coded.end(), llr.begin(), [&](int bit) {
        return static_cast<float>((2 * bit - 1) * mean + noise(random));
    });
    return llr;
}

void measure(Point point, const DecoderOptions& options, double bytes_per_nanosecond)
{
    const Code code(point.k, point.n, point.base_graph);
    const size_t frames = std::max((1 << 19) / point.n, 64);
    const std::vector<float> llr = noisy_frames(code, frames, point.ebn0_db);
    std::vector<int8_t> steps(llr.size());
    std::transform(llr.begin(), llr.end(), steps.begin(), [](float value) {
        return static_cast<int8_t>(std::lround(std::clamp(6 * value, -127.0F, 127.0F)));
    });
    std::vector<uint8_t> bits(frames * point.k);
    std::vector<FrameStatus> status(frames);
    Decoder decoder(code, options);
    const auto decode = [&] {
        if (options.llr_scale)
            decoder.decode(steps.data(), frames, {bits.data(), status.data()});
        else
            decoder.decode(llr.data(), frames, {bits.data(), status.data()});
    };
    nanoseconds_of(decode, 0.05);
    std::fill(std::begin(samples), std::end(samples), 0);
    const double total = nanoseconds_of(decode, 0.3) / static_cast<double>(frames);
    const std::vector<int> counts(std::begin(samples), std::end(samples));
    const double per_sample = total / std::accumulate(counts.begin(), counts.end(), 0);

    double edges = 0, passes = 0;
    for (const Layer& layer : format_of(code, Filler::left_out).graph.layers)
        edges += layer.checks * layer.shared_degree();
    for (const FrameStatus& frame : status)
        passes += frame.work / static_cast<double>(frames);
    const double operations = options.arithmetic == "fast" ? fast_operations : min_sum_operations;
    const double updating = counts[static_cast<size_t>(Stage::update)] * per_sample;
    std::printf("%5d %5d %4.1f", point.k, point.n, point.ebn0_db);
    for (const int count : counts)
        std::printf("%8.0f", count * per_sample);
    std::printf("%8.0f%6.0f%%\n", total,
                100 * edges * passes * operations / bytes_per_nanosecond / updating);
}

} // namespace

int main(int count, char** given)
{
    const std::vector<std::string> arguments(given + 1, given + count);
    const auto has = [&](const char* word) {
        return std::count(arguments.begin(), arguments.end(), word) > 0;
    };
    DecoderOptions options;
    options.iterations = 20;
    options.crc = "24B";
    options.llr_scale = has("auto") ? std::nullopt : std::optional(1.0 / 6);
    if (!has("default")) {
        options.schedule = "adaptive";
        options.arithmetic = "auto";
    }
    size_t bytes = 0;
    const double once = nanoseconds_of([&] { bytes = keep_vector_units_busy(); }, 0.2);
    const double peak = static_cast<double>(bytes) / once;
    std::printf("%s: %.0f operations on bytes in a nanosecond\n    k     n   dB",
                vector_target().c_str(), peak);
    for (const char* name : stage_names)
        std::printf("%8s", name);
    std::printf("   total  busy\n");
    std::signal(SIGALRM, take_sample);
    const itimerval every{{0, 200}, {0, 200}};
    setitimer(ITIMER_REAL, &every, nullptr);
    for (const Point& point : points)
        measure(point, options, peak);
}
