#include "code/crc.h"

#include "base/require.h"

namespace gr::nr_ldpc
{

const Crc& Crc::named(const std::string& name)
{
    static const Crc crc16(16, 0x1021), crc24a(24, 0x864CFB), crc24b(24, 0x800063);
    const std::string choice = require_choice("crc", name, {"16", "24A", "24B"});
    return choice == "16" ? crc16 : choice == "24A" ? crc24a : crc24b;
}

Crc::Crc(int length, uint32_t generator) : length_(length), generator_(generator << (32 - length))
{
    for (uint32_t byte = 0; byte < 256; ++byte) {
        uint32_t state = byte << 24;
        for (auto& table : tables_) {
            for (int bit = 0; bit < 8; ++bit)
                state = shifted(state);
            table[byte] = state;
        }
    }
}

uint32_t Crc::shifted(uint32_t state) const { return state << 1 ^ (state >> 31 ? generator_ : 0); }

uint32_t Crc::parity(const uint8_t* bytes, size_t bits) const
{
    uint32_t state = 0;
    for (; bits >= 64; bits -= 64, bytes += 8) {
        uint32_t next = 0;
        for (int i = 0; i < 4; ++i)
            next ^= tables_[7 - i][(state >> (24 - 8 * i) & 0xFF) ^ bytes[i]] ^
                    tables_[3 - i][bytes[4 + i]];
        state = next;
    }
    for (; bits >= 8; bits -= 8)
        state = state << 8 ^ tables_[0][state >> 24 ^ *bytes++];
    for (size_t bit = 0; bit < bits; ++bit)
        state = shifted(state ^ static_cast<uint32_t>(*bytes >> (7 - bit) & 1) << 31);
    return state >> (32 - length_);
}

uint32_t Crc::power(int exponent) const
{
    uint32_t state = 1U << (32 - length_);
    for (int i = 0; i < exponent; ++i)
        state = shifted(state);
    return state >> (32 - length_);
}

} // namespace gr::nr_ldpc
