#pragma once

#include "code/crc.h"

namespace gr::nr_ldpc
{

/// Crc::parity() by carry-less multiplication, on targets that have it.
class VectorCrc
{
public:
    explicit VectorCrc(const Crc& crc);

    int length() const { return crc_->length(); }
    uint32_t parity(const uint8_t* bytes, size_t bits) const;

private:
    const Crc* crc_;
    uint32_t (*kernel_)(const Crc&, const uint64_t* powers, const uint8_t* bytes, size_t bits);
    uint64_t powers_[4];
};

} // namespace gr::nr_ldpc
