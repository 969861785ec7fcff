#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>

#include <cstddef>
#include <cstdint>
#include <memory>

namespace gr::nr_ldpc
{

/// LDPC encoding and rate matching of code blocks. Calls from several threads take turns.
class NR_LDPC_CORE_API Encoder
{
public:
    explicit Encoder(const Code& code);
    ~Encoder();
    Encoder(Encoder&&) noexcept;
    Encoder& operator=(Encoder&&) noexcept;

    const Code& code() const;

    /// k bytes in and n out for each frame, one bit in each. Throws on a byte other than 0 or 1.
    void encode(const uint8_t* bits, size_t frames, uint8_t* coded);

    /// Eight bits in a byte, most significant first. Each frame starts on a byte, in and out.
    void encode_packed(const uint8_t* bytes, size_t frames, uint8_t* coded);

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::nr_ldpc
