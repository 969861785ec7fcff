#include "codec/matrix_encoder.h"

#include <algorithm>

namespace gr::nr_ldpc
{

MatrixEncoder::MatrixEncoder(const Code& code)
    : matrix_(*code.matrix()), message_kernels_(bit_kernels(code.k())),
      frame_kernels_(bit_kernels(code.n())),
      pitch_(std::max(code.k(), code.n()) / 8 + vector_bytes), packed_(capacity() * pitch_),
      one_frame_(8 * pitch_), all_frames_(8 * pitch_), columns_(matrix_.systematic.solver.length())
{
}

void MatrixEncoder::encode(int count)
{
    const std::vector<int>&message_columns = matrix_.systematic.message, &sent = matrix_.sent;
    const size_t k = message_columns.size(), n = sent.size();
    uint8_t *const one = one_frame_.data(), *const all = all_frames_.data(),
                   *const columns = columns_.data();
    for (int frame = count - 1; frame >= 0; --frame) {
        message_kernels_.unpack(message(frame), k, one);
        std::transform(one, one + k, all, all,
                       [](uint8_t bit, uint8_t later) { return 2 * later + bit; });
    }
    const uint8_t* next = all;
    for (const int column : message_columns)
        columns[column] = *next++;
    matrix_.systematic.solver.solve(columns, count, room_);
    std::transform(sent.begin(), sent.end(), all,
                   [columns](int column) { return columns[column]; });
    for (int frame = 0; frame < count; ++frame) {
        std::transform(all, all + n, one,
                       [mask = uint8_t(1 << frame)](uint8_t bits) { return (bits & mask) != 0; });
        frame_kernels_.pack(one, n, message(frame));
    }
}

} // namespace gr::nr_ldpc
