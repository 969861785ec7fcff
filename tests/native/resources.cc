// A decoder's memory: how much it takes, and that a frame takes none.
#include "frames.h"

#include <new>

namespace
{

size_t bytes_requested = 0;

void* counted(size_t size, size_t alignment)
{
    bytes_requested += size;
    void* memory = std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
    expect(memory != nullptr, "memory is available");
    return memory;
}

} // namespace

void* operator new(size_t size) { return counted(size, alignof(std::max_align_t)); }
void* operator new(size_t size, std::align_val_t alignment)
{
    return counted(size, static_cast<size_t>(alignment));
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t) noexcept { std::free(memory); }
void operator delete(void* memory, size_t, std::align_val_t) noexcept { std::free(memory); }

/// The codes that fill the largest batches, with everything that a frame may keep.
void check_batches(std::mt19937& random)
{
    for (const Code& code : {Code(2816, 8448, 1), Code(1280, 6400, 2), Code(8, 40)}) {
        Frames frames(code, std::min(4'000'000 / code.n(), 20'000), 10, random);
        DecoderOptions options;
        options.schedule = "adaptive";
        options.llr_scale.reset();
        options.retries = 16;
        bytes_requested = 0;
        Decoder decoder(code, options);
        decoder.decode(frames.llr.data(), frames.count, frames.output());
        std::printf("k=%d in batches: %zu bytes\n", code.k(), bytes_requested);
        expect(bytes_requested < 8'000'000, "a decoder with batches is small");

        bytes_requested = 0;
        decoder.decode(frames.llr.data(), frames.count, frames.output());
        expect(bytes_requested == 0, "batches allocate nothing");
    }
}

int main()
{
    std::mt19937 random(1);
    check_batches(random);
    for (const Code& code : {Code(8448, 25344), Code(8448, 25344, 1, 0, 4),
                             Code(8400, 25200, 1, 0, 4), Code(528, 1320)}) {
        Frames frames(code, 20, 15, random);
        for (const char* schedule : {"tuned", "dyn-pebp", "adaptive"}) {
            for (const char* arithmetic : {"fast", "auto", "exact"}) {
                DecoderOptions options;
                options.schedule = schedule;
                options.arithmetic = arithmetic;
                options.llr_scale.reset();
                // The first decoder also reads the tables, which all others share.
                const Decoder first(code, options);

                bytes_requested = 0;
                Decoder decoder(code, options);
                decoder.decode(frames.llr.data(), frames.count, frames.output());
                std::printf("k=%d qm=%d %s %s: %zu bytes\n", code.k(), code.qm(), schedule,
                            arithmetic, bytes_requested);
                expect(bytes_requested > 0 && bytes_requested < 1 << 20, "a decoder is small");

                bytes_requested = 0;
                decoder.decode(frames.llr.data(), frames.count, frames.output());
                expect(bytes_requested == 0, "decoding allocates nothing");
                expect(frames.bits == frames.sent, "the frames decode");
            }
        }
    }
}
