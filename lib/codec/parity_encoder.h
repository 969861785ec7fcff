#pragma once

#include "code/base_graph.h"
#include "kernels/bits.h"

#include <gnuradio/nr_ldpc/code.h>

namespace gr::nr_ldpc
{

/// TS 38.212 5.3.2 on packed bits. Each parity column is an XOR of rotated earlier columns, and
/// columns are stored twice over, so that a rotation is just a bit offset.
class ParityEncoder
{
public:
    explicit ParityEncoder(const Code& code);

    /// The codeword, from its punctured columns on, as far as rate matching will read it.
    /// It is padded for the kernels, and lasts until the next call.
    const uint8_t* encode(const uint8_t* message);

private:
    struct Step {
        std::vector<int32_t> terms;
        /// The slot that keeps the sum for later steps, if any.
        int slot;
        /// Its column in the codeword, if it is one.
        int column;
    };
    static constexpr int none = -1;

    int32_t offset(int slot, int shift = 0) const { return slot * slot_bytes_ * 8 + shift; }
    void plan_core(const LiftedGraph& graph);
    void keep(const uint8_t* source, size_t from, int slot);

    const BitKernels& kernels_ = bit_kernels();
    int k_, z_, information_columns_, slot_bytes_;
    std::vector<Step> steps_;
    std::vector<uint8_t> slots_, sum_, codeword_;
};

} // namespace gr::nr_ldpc
