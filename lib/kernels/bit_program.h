// Straight-line programs on packed bits, run on a few frames at a time. One step's result is
// usually the next one's input, and the other frames fill the wait for it.
#pragma once

#include "kernels/aligned.h"

#include <cstdint>

namespace gr::nr_ldpc
{

/// Steps that each write the XOR of some strings of bits. Positions count bits, most significant
/// first, in a frame's workspace. That must be padded by vector_bytes in front and behind.
class BitProgram
{
public:
    static constexpr int frames_at_once = 4;

    struct Term {
        int32_t byte, shift;
    };
    struct Step {
        int32_t target_byte, kept_bits, bytes, terms;
    };

    BitProgram();

    /// Keeps the bits before `target`, and spoils up to vector_bytes after the last one.
    void add(const std::vector<int>& sources, int count, int target);

    /// On one workspace, or on frames_at_once that are `stride` bytes apart.
    void run(uint8_t* workspace, size_t stride, int frames) const
    {
        run_(*this, workspace, stride, frames);
    }

    std::vector<Step> steps;
    /// Those of all the steps, in order.
    std::vector<Term> terms;

private:
    void (*run_)(const BitProgram&, uint8_t* workspace, size_t stride, int frames);
};

} // namespace gr::nr_ldpc
