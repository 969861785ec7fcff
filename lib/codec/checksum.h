#pragma once

#include "kernels/bits.h"
#include "kernels/crc.h"

#include <vector>

namespace gr::nr_ldpc
{

/// A CRC over bits held one in each byte.
class Checksum
{
public:
    explicit Checksum(const Crc& crc) : crc_(crc) {}
    explicit Checksum(const std::string& name) : crc_(Crc::named(name)) {}

    int length() const { return crc_.length(); }

    /// Writes the CRC of `count` bits behind them. Throws on a byte other than 0 or 1.
    void append(uint8_t* bits, size_t count);
    /// Whether `count` bits end in their CRC.
    bool holds(const uint8_t* bits, size_t count) { return parity(bits, count) == 0; }

private:
    uint32_t parity(const uint8_t* bits, size_t count);

    VectorCrc crc_;
    std::vector<uint8_t> bytes_;
};

/// Overwrites the last bits of each message, one bit in a byte, with the CRC of those before them.
NR_LDPC_CORE_API void end_in_crc(uint8_t* messages, size_t count, size_t k, const std::string& crc);

} // namespace gr::nr_ldpc
