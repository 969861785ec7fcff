#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>

#include <cstddef>
#include <cstdint>
#include <memory>

namespace gr::nr_ldpc
{

/// Encodes messages of k bits into frames of n bits, with any rate matching.
///
/// Calls from several threads take turns.
///
/// @code
/// const Code code(528, 1320);
/// Encoder encoder(code);
/// const std::vector<uint8_t> bits(code.k(), 1);
/// std::vector<uint8_t> coded(code.n());
/// encoder.encode(bits.data(), 1, coded.data());
/// @endcode
class NR_LDPC_CORE_API Encoder
{
public:
    /// Makes an encoder.
    /// @param code A Code or a MatrixCode.
    explicit Encoder(const Code& code);
    /// Frees the encoder.
    ~Encoder();
    /// Takes over another encoder, which must not be used afterwards.
    Encoder(Encoder&&) noexcept;
    /// Returns this encoder, after it has taken over another, which must not be used afterwards.
    Encoder& operator=(Encoder&&) noexcept;

    /// Returns the code.
    const Code& code() const;

    /// Encodes a batch of frames, with one bit in each byte.
    /// @param bits k bytes for each frame.
    /// @param frames The number of frames.
    /// @param[out] coded Room for n bytes for each frame.
    /// @throws std::invalid_argument A byte is neither 0 nor 1.
    void encode(const uint8_t* bits, size_t frames, uint8_t* coded);

    /// Encodes a batch of frames, with eight bits in each byte, most significant first. Each frame
    /// starts on a new byte.
    /// @param bytes ceil(k / 8) bytes for each frame.
    /// @param frames The number of frames.
    /// @param[out] coded Room for ceil(n / 8) bytes for each frame.
    void encode_packed(const uint8_t* bytes, size_t frames, uint8_t* coded);

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::nr_ldpc
