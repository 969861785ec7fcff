/// @file
/// The shared-channel chain of TS 38.212 7.2, with the scrambling of TS 38.211 7.3.1.1.
#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/decoder.h>
#include <gnuradio/nr_ldpc/transport_block.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::nr_ldpc
{

/// Encodes transport blocks of any format. Calls from several threads take turns.
///
/// @code
/// const TransportBlock block(1000, 0.5);
/// const std::vector<uint8_t> bits(block.a(), 1);
/// std::vector<uint8_t> coded(block.g());
/// TransportEncoder encoder;
/// encoder.encode(block, bits.data(), coded.data());
/// @endcode
class NR_LDPC_CORE_API TransportEncoder
{
public:
    /// Makes an encoder. Each call names its own format.
    TransportEncoder();
    /// Frees the encoder.
    ~TransportEncoder();

    /// Encodes one payload.
    /// @param block The format.
    /// @param bits `block.a()` bytes, with one bit in each.
    /// @param[out] coded Room for `block.g()` bytes, with one bit in each.
    /// @param rv The redundancy version, from 0 to 3.
    /// @param c_init The scrambling seed, 0 or more. By default the bits are not scrambled.
    /// @throws std::invalid_argument A byte is neither 0 nor 1, or `rv` or `c_init` is out of
    ///     range.
    void encode(const TransportBlock& block, const uint8_t* bits, uint8_t* coded, int rv = 0,
                std::optional<int> c_init = {});

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

/// What one HARQ process has received of a transport block that has not passed yet.
///
/// It empties itself when the block passes. It also does so when it is used for a block of another
/// size, base graph or buffer limit. g, qm and layers may differ between transmissions.
///
/// @code
/// const TransportBlock block(1000, 0.5);
/// std::vector<float> llr(block.g()); // filled anew for each transmission
/// TransportDecoder decoder;
/// HarqBuffer harq;
/// if (!decoder.decode(block, llr.data(), 0, std::nullopt, &harq).ok)
///     decoder.decode(block, llr.data(), 2, std::nullopt, &harq);
/// @endcode
class NR_LDPC_CORE_API HarqBuffer
{
public:
    /// Makes an empty buffer.
    HarqBuffer();
    /// Frees the buffer.
    ~HarqBuffer();

    /// Empties the buffer. Call this before new data if you gave the last block up.
    void reset();
    /// Returns how many transmissions the buffer holds.
    int transmissions() const;
    /// Returns the buffer's size in bytes: at most 8 for each bit of the circular buffers.
    size_t memory() const;

private:
    friend class TransportDecoder;
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

/// What became of one transport block.
struct TransportResult {
    /// The hard decisions, with one bit of the payload in each byte. A failed block has them too.
    std::vector<uint8_t> bits;
    /// Whether every code block passed, and the CRC of the whole payload as well.
    bool ok = false;
    /// One entry for each code block. One that passed in an earlier transmission is `ok`, with no
    /// iterations.
    std::vector<FrameStatus> code_blocks;
};

/// The caller's arrays, into which TransportDecoder::decode_many() writes, block after block.
struct TransportOutput {
    /// One byte for each bit of each payload.
    uint8_t* bits = nullptr;
    /// One flag for each block, which says whether it passed.
    bool* ok = nullptr;
    /// One entry for each code block of each block.
    FrameStatus* code_blocks = nullptr;
};

/// Decodes transport blocks of any format. By default a positive LLR means bit 1.
///
/// Calls from several threads take turns.
///
/// @code
/// const TransportBlock block(1000, 0.5);
/// const std::vector<float> llr(block.g(), -4.0F);
/// TransportDecoder decoder;
/// const TransportResult result = decoder.decode(block, llr.data());
/// @endcode
class NR_LDPC_CORE_API TransportDecoder
{
public:
    /// Makes a decoder. Each call names its own format.
    /// @param options How to decode. `threads` share the code blocks. `crc` must be empty, since a
    ///     transport block has its own CRCs.
    /// @throws std::invalid_argument An option is not allowed.
    explicit TransportDecoder(const DecoderOptions& options = {});
    /// Frees the decoder, and ends its threads.
    ~TransportDecoder();

    /// Returns the options in force, with every name in its canonical spelling.
    const DecoderOptions& options() const;

    /// Decodes one transport block.
    /// @param block The format.
    /// @param llr `block.g()` LLRs. NaN is an erasure.
    /// @param rv The redundancy version that was sent, from 0 to 3.
    /// @param c_init The transmitter's scrambling seed, if it has one.
    /// @param harq A buffer with the earlier transmissions, or null. A block that fails stays in
    ///     it.
    /// @return What became of the block. A block that fails throws nothing.
    /// @throws std::invalid_argument `rv` or `c_init` is out of range.
    TransportResult decode(const TransportBlock& block, const float* llr, int rv = 0,
                           std::optional<int> c_init = {}, HarqBuffer* harq = nullptr);

    /// Decodes several blocks of one format, without HARQ. The results are those of decode(), but
    /// the blocks share the vector lanes and the threads.
    /// @param block The format.
    /// @param llr `count` pointers, each to `block.g()` LLRs.
    /// @param count The number of blocks.
    /// @param output Where to write the results.
    /// @param rv The redundancy version that was sent, from 0 to 3.
    /// @param c_init The transmitter's scrambling seed, if it has one.
    /// @throws std::invalid_argument `rv` or `c_init` is out of range.
    void decode_many(const TransportBlock& block, const float* const* llr, size_t count,
                     const TransportOutput& output, int rv = 0, std::optional<int> c_init = {});

    /// Decodes several blocks of one format from signed bytes.
    /// @param block, llr, count, output, rv, c_init These are as in the overload for floats.
    /// @throws std::invalid_argument `rv` or `c_init` is out of range.
    void decode_many(const TransportBlock& block, const int8_t* const* llr, size_t count,
                     const TransportOutput& output, int rv = 0, std::optional<int> c_init = {});

    /// Decodes one transport block whose size is one of several.
    /// @param blocks The possible formats, which differ in `a` alone.
    /// @param llr g LLRs. NaN is an erasure.
    /// @param rv The redundancy version that was sent, from 0 to 3.
    /// @param c_init The transmitter's scrambling seed, if it has one.
    /// @param harq A buffer with the earlier transmissions, or null.
    /// @return The result for the format that passed, or for the first if none did.
    /// @throws std::invalid_argument `blocks` is empty, or several fit equally well, as only a
    ///     payload of zeros can. It is also thrown if `harq` is given and the formats do not share
    ///     their code blocks.
    TransportResult decode_any_of(const std::vector<TransportBlock>& blocks, const float* llr,
                                  int rv = 0, std::optional<int> c_init = {},
                                  HarqBuffer* harq = nullptr);

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::nr_ldpc
