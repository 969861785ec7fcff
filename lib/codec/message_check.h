#pragma once

#include "code/require.h"
#include "codec/checksum.h"

#include <optional>

namespace gr::nr_ldpc
{

/// The CRC that a decoder's options may name, on unpacked bits.
class MessageCheck
{
public:
    MessageCheck(const std::optional<std::string>& crc, int k) : k_(k)
    {
        if (!crc)
            return;
        crc_.emplace(*crc);
        if (k <= crc_->length())
            refuse("crc='", *crc, "' is not allowed for k=", k,
                   ": k counts the CRC, so it must be "
                   "above ",
                   crc_->length());
    }

    bool has_crc() const { return crc_.has_value(); }

    /// True without a CRC.
    bool passes(const uint8_t* bits) { return !crc_ || crc_->holds(bits, k_); }
    bool passes_packed(const uint8_t* bytes) const
    {
        return !crc_ || crc_->holds_packed(bytes, k_);
    }

private:
    size_t k_;
    std::optional<Checksum> crc_;
};

} // namespace gr::nr_ldpc
