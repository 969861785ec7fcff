// A threaded decoder, shared by two callers. It is meant to run under ThreadSanitizer.
#include "frames.h"

#include <thread>

int main()
{
    const Code code(528, 1320);
    for (const char* schedule : {"dyn-pebp", "tuned"}) {
        DecoderOptions options;
        options.schedule = schedule;
        options.llr_scale.reset();
        options.threads = 3;
        Decoder decoder(code, options);
        const auto call = [&](int seed) {
            std::mt19937 random(seed);
            for (int round = 0; round < 30; ++round) {
                Frames frames(code, random() % 40, 12, random);
                decoder.decode(frames.llr.data(), frames.count, frames.output());
                expect(frames.bits == frames.sent, "frames come out right and in order");
            }
        };
        std::thread other(call, 1);
        call(2);
        other.join();
    }
}
