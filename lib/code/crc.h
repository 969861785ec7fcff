// The CRCs of TS 38.212 5.1 that the shared channel uses.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>

namespace gr::nr_ldpc
{

class Crc
{
public:
    /// "16", "24A" or "24B".
    static const Crc& named(const std::string& name);

    int length() const { return length_; }

    /// The parity of `bits` packed bits, p(0) most significant. It is 0 if they end in their CRC.
    uint32_t parity(const uint8_t* bytes, size_t bits) const;

    /// x^exponent modulo the generator.
    uint32_t power(int exponent) const;

private:
    Crc(int length, uint32_t generator);
    uint32_t shifted(uint32_t state) const;

    int length_;
    // The generator and the state sit at the top of 32 bits, so one loop serves every length.
    uint32_t generator_;
    std::array<std::array<uint32_t, 256>, 8> tables_{};
};

} // namespace gr::nr_ldpc
