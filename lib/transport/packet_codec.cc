#include "transport/packet_codec.h"

#include "base/interruption.h"
#include "base/require.h"
#include "code/crc.h"
#include "transport/mismatch.h"

#include <limits>

namespace gr::nr_ldpc
{

void PacketEncoder::encode(const uint8_t* bits, int64_t count, uint8_t* coded)
{
    if (format_.is_whole_frames(count))
        return whole_.encode(bits, format_.frame_count(count), coded);
    for (int64_t index = 0; index < format_.frame_count(count); ++index) {
        const PacketFrame frame = format_.frame(count, index);
        const uint8_t* input = bits + frame.first_bit;
        uint8_t* output = coded + frame.first_coded_bit;
        if (const auto code = format_.code_of(frame)) {
            shortened_.get({frame.k, frame.n}, *code).encode(input, 1, output);
            continue;
        }
        if (const int largest = *std::max_element(input, input + frame.k); largest > 1)
            refuse("bits holds ", largest, ", which is not allowed: a bit is 0 or 1");
        for (int i = 0; i < frame.n; ++i)
            output[i] = input[i % frame.k];
    }
}

bool DecodedPacket::ok() const
{
    return std::all_of(frames.begin(), frames.end(),
                       [](const FrameStatus& status) { return status.ok; });
}

const DecodedPacket& PacketDecoder::decode(const float* llr, int64_t count,
                                           const std::vector<int64_t>& lengths)
{
    const int64_t needed = format().coded_bits(*std::max_element(lengths.begin(), lengths.end()));
    if (count < needed) {
        completed_.assign(llr, llr + count);
        completed_.resize(needed, 0);
        llr = completed_.data();
    }
    double least = std::numeric_limits<double>::infinity();
    for (const int64_t bits : lengths) {
        DecodedPacket& packet = bits == lengths[0] ? best_ : trial_;
        decode_as(llr, bits, packet);
        if (lengths.size() == 1 || !packet.ok())
            continue;
        double distance = 0;
        if (!rules_out_other_lengths(packet)) {
            // Zeros fill what a shorter packet leaves.
            coded_.assign(std::max(count, needed), 0);
            encoder_.encode(packet.bits.data(), bits, coded_.data());
            distance = mismatch(coded_.data(), llr, coded_.size(), whole_.options().positive_bit);
        }
        if (distance < least && &packet != &best_)
            std::swap(best_, packet);
        least = std::min(least, distance);
        if (least == 0)
            break;
    }
    return best_;
}

/// A wrong length shifts the parity bits, so it passes only if there are few, or nearly all are 0.
bool PacketDecoder::rules_out_other_lengths(const DecodedPacket& packet) const
{
    constexpr int plenty = 64;
    const auto bits = static_cast<int64_t>(packet.bits.size());
    const PacketFrame last = format().frame(bits, format().frame_count(bits) - 1);
    return last.n - last.k >= plenty &&
           std::count(packet.bits.end() - last.k, packet.bits.end(), 1) >= plenty;
}

void PacketDecoder::decode_as(const float* llr, int64_t bits, DecodedPacket& packet)
{
    const int64_t frames = format().frame_count(bits);
    packet.bits.resize(bits);
    packet.frames.resize(frames);
    if (format().is_whole_frames(bits))
        return whole_.decode(llr, frames, {packet.bits.data(), packet.frames.data()});
    for (int64_t index = 0; index < frames;) {
        Interruption::poll();
        const PacketFrame frame = format().frame(bits, index);
        const DecoderOutput output{&packet.bits[frame.first_bit], &packet.frames[index]};
        const auto code = format().code_of(frame);
        // Equal neighbours are decoded together, for the lanes and the threads.
        const int64_t first = index++;
        while (code && index < frames && format().frame(bits, index).k == frame.k &&
               format().frame(bits, index).n == frame.n)
            ++index;
        if (code)
            decoder_for(*code, frames == 1)
                .decode(llr + frame.first_coded_bit, index - first, output);
        else
            *output.status = combine_repeats(frame, llr + frame.first_coded_bit, output.bits);
    }
}

Decoder& PacketDecoder::decoder_for(const Code& code, bool is_alone)
{
    DecoderOptions options = whole_.options();
    // A CRC can end a lone frame, but the sender does not know where several are cut.
    if (options.crc && (!is_alone || code.k() <= Crc::named(*options.crc).length()))
        options.crc.reset();
    // Listed layers belong to the whole code.
    if (std::holds_alternative<std::vector<int>>(options.schedule))
        options.schedule = DecoderOptions().schedule;
    if (is_alone)
        options.threads = 1;
    return shortened_.get({code.k(), code.n(), is_alone}, code, options);
}

FrameStatus PacketDecoder::combine_repeats(const PacketFrame& frame, const float* llr,
                                           uint8_t* bits) const
{
    const int positive_bit = whole_.options().positive_bit;
    FrameStatus status;
    status.ok = true;
    for (int bit = 0; bit < frame.k; ++bit) {
        bool positive = false, negative = false;
        double sum = 0;
        for (int i = bit; i < frame.n; i += frame.k) {
            positive |= llr[i] > 0;
            negative |= llr[i] < 0;
            sum += std::isnan(llr[i]) ? 0 : std::clamp(llr[i], -1e30F, 1e30F);
        }
        bits[bit] = sum > 0 ? positive_bit : 1 - positive_bit;
        // The checks of a repetition code: all copies agree.
        status.ok &= positive != negative;
    }
    return status;
}

} // namespace gr::nr_ldpc
