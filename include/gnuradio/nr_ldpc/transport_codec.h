// The shared-channel chain of TS 38.212 7.2, with the scrambling of TS 38.211 7.3.1.1.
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

/// Encodes transport blocks of any size. Calls from several threads take turns.
class NR_LDPC_CORE_API TransportEncoder
{
public:
    TransportEncoder();
    ~TransportEncoder();

    /// a bytes in and g out, one bit in each. Scrambles if `c_init` is given.
    void encode(const TransportBlock& block, const uint8_t* bits, uint8_t* coded, int rv = 0,
                std::optional<int> c_init = {});

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

/// What one HARQ process has received of a transport block that has not passed yet.
///
/// It empties itself when the block passes, and when it is used for a block of another size,
/// base graph or buffer limit. g, qm and layers may differ between transmissions.
class NR_LDPC_CORE_API HarqBuffer
{
public:
    HarqBuffer();
    ~HarqBuffer();

    /// Call this before new data, if the last block was given up.
    void reset();
    /// How many transmissions it holds.
    int transmissions() const;
    /// The bytes that it holds: at most 8 for each bit of the circular buffers.
    size_t memory() const;

private:
    friend class TransportDecoder;
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

struct TransportResult {
    /// a bytes, one bit in each. A failed block still has its hard decisions.
    std::vector<uint8_t> bits;
    /// Every code block passed, and so did the CRC of the whole.
    bool ok = false;
    /// A code block that passed in an earlier transmission is `ok` with no iterations.
    std::vector<FrameStatus> code_blocks;
};

/// Where decode_many() leaves its results, block after block.
struct TransportOutput {
    /// a bytes for each block, one bit in each.
    uint8_t* bits = nullptr;
    bool* ok = nullptr;
    /// One for each code block of each block.
    FrameStatus* code_blocks = nullptr;
};

/// Decodes transport blocks of any size. Calls from several threads take turns.
class NR_LDPC_CORE_API TransportDecoder
{
public:
    /// `threads` share the code blocks. `crc` must be empty: the transport block sets it.
    explicit TransportDecoder(const DecoderOptions& options = {});
    ~TransportDecoder();

    const DecoderOptions& options() const;

    /// Decodes g LLRs, together with what `harq` holds. NaN is an erasure.
    TransportResult decode(const TransportBlock& block, const float* llr, int rv = 0,
                           std::optional<int> c_init = {}, HarqBuffer* harq = nullptr);

    /// Decodes `count` blocks of one format, from g LLRs at each pointer. The results are those of
    /// decode(), but the blocks share the vector lanes and the threads.
    void decode_many(const TransportBlock& block, const float* const* llr, size_t count,
                     const TransportOutput& output, int rv = 0, std::optional<int> c_init = {});
    void decode_many(const TransportBlock& block, const int8_t* const* llr, size_t count,
                     const TransportOutput& output, int rv = 0, std::optional<int> c_init = {});

    /// decode() for LLRs that may be any one of `blocks`, which differ in their size alone. The
    /// result has as many bits as the one that passed, or as the first if none did. Throws if
    /// several fit equally well, as only a payload of zeros can, or if `harq` is given and they do
    /// not share their code blocks.
    TransportResult decode_any_of(const std::vector<TransportBlock>& blocks, const float* llr,
                                  int rv = 0, std::optional<int> c_init = {},
                                  HarqBuffer* harq = nullptr);

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::nr_ldpc
