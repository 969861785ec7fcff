#pragma once

#include "kernels/aligned.h"
#include "kernels/bits.h"
#include "matrix/matrix.h"

namespace gr::nr_ldpc
{

/// What ParityEncoder is for 5G codes, for any matrix. Each bit of a byte belongs to one frame.
class MatrixEncoder
{
public:
    explicit MatrixEncoder(const Code& code);

    static int capacity() { return 8; }
    /// Both are packed. The message of a frame becomes its sent bits.
    uint8_t* message(int frame) { return &packed_[frame * pitch_]; }
    const uint8_t* selected(int frame) const { return &packed_[frame * pitch_]; }
    void encode(int count);

private:
    const Matrix& matrix_;
    const BitKernels &message_kernels_, &frame_kernels_;
    size_t pitch_;
    std::vector<uint8_t> packed_, one_frame_, all_frames_, columns_;
    std::vector<uint64_t> room_;
};

} // namespace gr::nr_ldpc
