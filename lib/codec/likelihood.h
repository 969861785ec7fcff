#pragma once

#include "codec/parity_encoder.h"
#include "kernels/bits.h"

namespace gr::nr_ldpc
{

/// How well messages explain one frame's 8-bit channel values. The same on every CPU.
class Likelihood
{
public:
    explicit Likelihood(const Code& code);

    /// `channel` holds `length` values from the codeword's first, and must outlast the calls below.
    void observe(const int8_t* channel, size_t length);

    /// Whether the values themselves claim to carry hardly as much information as a message has.
    bool is_hopeless() const { return is_hopeless_; }
    /// The summed magnitudes of the values that contradict a message's codeword. The least is the
    /// likeliest.
    int discrepancy(const uint8_t* bits);
    /// Pure noise with these magnitudes would seldom come this close to any codeword at all.
    int plausible_discrepancy() const { return plausible_; }

private:
    /// The mother code, which sends each bit once.
    Code whole_;
    ParityEncoder encoder_;
    const BitKernels& kernels_;
    std::vector<uint8_t> word_;
    const int8_t* channel_ = nullptr;
    int length_ = 0, plausible_ = 0;
    bool is_hopeless_ = false;
};

} // namespace gr::nr_ldpc
