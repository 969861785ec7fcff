#include "codec/checksum.h"

#include "base/interruption.h"
#include "base/require.h"

#include <algorithm>

namespace gr::nr_ldpc
{

uint32_t Checksum::parity(const uint8_t* bits, size_t count)
{
    bytes_.resize(count / 8 + vector_bytes);
    if (!bit_kernels().pack(bits, count, bytes_.data()))
        refuse("bits holds ", int{*std::max_element(bits, bits + count)},
               ", which is not allowed: a bit is 0 or 1");
    return crc_.parity(bytes_.data(), count);
}

void Checksum::append(uint8_t* bits, size_t count)
{
    const uint32_t value = parity(bits, count);
    for (int i = 0; i < crc_.length(); ++i)
        bits[count + i] = value >> (crc_.length() - 1 - i) & 1;
}

void end_in_crc(uint8_t* messages, size_t count, size_t k, const std::string& crc)
{
    Checksum checksum(crc);
    if (k <= static_cast<size_t>(checksum.length()))
        refuse("k=", k, " is not allowed: it must be longer than the CRC ", crc);
    for (size_t message = 0; message < count; ++message) {
        Interruption::poll();
        checksum.append(messages + message * k, k - checksum.length());
    }
}

} // namespace gr::nr_ldpc
