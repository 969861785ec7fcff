#include "transport/scrambling.h"

#include "base/require.h"
#include "transport/packing.h"

#include <gnuradio/nr_ldpc/transport_block.h>

#include <limits>

namespace gr::nr_ldpc
{

int require_c_init(int c_init)
{
    return require_range("c_init", c_init, 0, std::numeric_limits<int32_t>::max());
}

int scrambling_c_init(int rnti, int cell_id, int codeword)
{
    require_range("rnti", rnti, 0, 0xFFFF);
    require_range("cell_id", cell_id, 0, 1023);
    return rnti << 15 | require_range("codeword", codeword, 0, 1) << 14 | cell_id;
}

std::vector<uint8_t> gold_sequence(int c_init, size_t count)
{
    // Each register holds x(n) to x(n + 30) from its top bit down, and moves 16 places at a time.
    uint32_t first = 1U << 31, second = 0;
    require_c_init(c_init);
    for (int bit = 0; bit < 31; ++bit)
        second |= static_cast<uint32_t>(c_init >> bit & 1) << (31 - bit);
    const auto advanced = [](uint32_t state, uint32_t feedback) {
        return state << 16 | feedback >> 16 << 1;
    };

    constexpr size_t skipped_bytes = 1600 / 8;
    std::vector<uint8_t> bytes(skipped_bytes + (count + 15) / 16 * 2);
    for (size_t i = 0; i < bytes.size(); i += 2) {
        bytes[i] = (first ^ second) >> 24;
        bytes[i + 1] = (first ^ second) >> 16;
        first = advanced(first, first ^ first << 3);
        second = advanced(second, second ^ second << 1 ^ second << 2 ^ second << 3);
    }
    return unpacked_bits(bytes.data() + skipped_bytes, count);
}

} // namespace gr::nr_ldpc
