#pragma once

#include "transport/packet_format.h"
#include "transport/recent.h"

#include <gnuradio/nr_ldpc/decoder.h>
#include <gnuradio/nr_ldpc/encoder.h>

namespace gr::nr_ldpc
{

class NR_LDPC_CORE_API PacketEncoder
{
public:
    explicit PacketEncoder(const Code& code) : format_(code), whole_(code) {}

    const PacketFormat& format() const { return format_; }
    Encoder& frame_encoder() { return whole_; }

    /// Writes format().coded_bits(count) bits. Throws on a byte other than 0 or 1.
    void encode(const uint8_t* bits, int64_t count, uint8_t* coded);

private:
    PacketFormat format_;
    Encoder whole_;
    Recent<Encoder> shortened_;
};

struct NR_LDPC_CORE_API DecodedPacket {
    std::vector<uint8_t> bits;
    std::vector<FrameStatus> frames;

    bool ok() const;
};

class NR_LDPC_CORE_API PacketDecoder
{
public:
    PacketDecoder(const Code& code, const DecoderOptions& options)
        : encoder_(code), whole_(code, options)
    {
    }

    const PacketFormat& format() const { return encoder_.format(); }
    Decoder& frame_decoder() { return whole_; }

    /// Decodes a packet of one of the `lengths`: the likeliest that passes, or else the first.
    /// What is missing behind the `count` LLRs is erased. The result lasts until the next call.
    const DecodedPacket& decode(const float* llr, int64_t count,
                                const std::vector<int64_t>& lengths);

private:
    void decode_as(const float* llr, int64_t bits, DecodedPacket& packet);
    Decoder& decoder_for(const Code& code, bool is_alone);
    FrameStatus combine_repeats(const PacketFrame& frame, const float* llr, uint8_t* bits) const;
    bool rules_out_other_lengths(const DecodedPacket& packet) const;

    PacketEncoder encoder_;
    Decoder whole_;
    Recent<Decoder> shortened_;
    DecodedPacket best_, trial_;
    std::vector<float> completed_;
    std::vector<uint8_t> coded_;
};

} // namespace gr::nr_ldpc
