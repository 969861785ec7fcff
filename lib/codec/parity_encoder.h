#pragma once

#include "code/base_graph.h"
#include "kernels/bit_program.h"

#include <gnuradio/nr_ldpc/code.h>

namespace gr::nr_ldpc
{

/// TS 38.212 5.3.2 and the bit selection of 5.4.2.1, on packed bits. Each parity column is an XOR
/// of rotated earlier columns, and columns are stored twice over, so that a rotation is just a bit
/// offset.
class ParityEncoder
{
public:
    explicit ParityEncoder(const Code& code);

    /// How many frames encode() takes at most.
    int capacity() const { return capacity_; }
    /// Where a frame's k bits go. The rest of their last byte must be zero.
    uint8_t* message(int frame) { return &workspace_[frame * stride_ + codeword_ / 8]; }
    void encode(int frames);
    /// A frame's e of 5.4.2.1, padded for the kernels.
    const uint8_t* selected(int frame) const
    {
        return &workspace_[frame * stride_ + selected_ / 8];
    }

private:
    /// Positions in a frame's workspace, in bits.
    int in_slot(int slot, int shift = 0) const
    {
        return static_cast<int>(8 * vector_bytes) + slot * slot_bits_ + shift;
    }
    int in_codeword(int column) const { return codeword_ + column * z_; }

    void plan_core(const LiftedGraph& graph);
    void plan_column(const std::vector<int>& sources, int column);
    void plan_selection(const Code& code);

    int z_, slot_bits_, codeword_, selected_, capacity_;
    size_t stride_;
    BitProgram program_;
    AlignedVector<uint8_t> workspace_;
};

} // namespace gr::nr_ldpc
