#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/decoder.h>

namespace gr::nr_ldpc
{

/// One HARQ process for a single 5G code block, with no transport block around it.
///
/// It adds up the LLRs of each transmission until the block passes. Calls from several threads take
/// turns.
///
/// @code
/// const Code first(1000, 1400), second(1000, 1400, first.base_graph(), 2);
/// HarqDecoder process(first);
/// std::vector<float> llr(1400); // filled anew for each transmission
/// std::vector<uint8_t> bits(1000);
/// if (!process.decode(first, llr.data(), bits.data()).ok)
///     process.decode(second, llr.data(), bits.data());
/// @endcode
class NR_LDPC_CORE_API HarqDecoder
{
public:
    /// Makes an empty process.
    /// @param code The code of the first transmission.
    /// @param options How to decode. Give `crc` if the messages end in one.
    /// @throws std::invalid_argument The code is a MatrixCode, or an option is not allowed.
    explicit HarqDecoder(const Code& code, const DecoderOptions& options = {});
    /// Frees the decoder and its buffer.
    ~HarqDecoder();

    /// Adds one transmission to the buffer, and decodes the sum. A block that passes empties the
    /// buffer.
    /// @param sent This transmission's code. It may differ from the first in n, rv and qm.
    /// @param llr `sent.n()` LLRs. NaN is an erasure.
    /// @param[out] bits Room for k bytes, with one bit in each.
    /// @return What became of the block.
    /// @throws std::invalid_argument `sent` differs from the first code in another way.
    FrameStatus decode(const Code& sent, const float* llr, uint8_t* bits);

    /// Empties the buffer. Call this before new data if you gave the last block up.
    void reset();
    /// Returns how many transmissions the buffer holds.
    int transmissions() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::nr_ldpc
