#include "transport/code_block_decoder.h"

namespace gr::nr_ldpc
{
namespace
{

/// For a decoder that passes a frame only if its parity checks hold.
DecoderOptions confirming(const DecoderOptions& given)
{
    DecoderOptions options;
    options.iterations = std::clamp(2 * given.iterations, 30, DecoderOptions::max_iterations);
    options.arithmetic = given.arithmetic;
    options.llr_scale = given.llr_scale;
    options.positive_bit = given.positive_bit;
    return options;
}

} // namespace

FrameDecoder& CodeBlockDecoder::decoder_for(const Code& code, const DecoderOptions& options)
{
    const int crc = options.crc ? options.crc->back() : 0;
    // The tuned schedules differ with the rv.
    return decoders_.get({code.k(), code.base_graph(), code.lifting_size(), code.buffer_length(),
                          crc, code.rv() == 0},
                         code, options);
}

FrameStatus CodeBlockDecoder::decode_sum(const Code& code, const DecoderOptions& options,
                                         const float* sum, LayerSet layers)
{
    bits_.resize(code.k());
    FrameStatus status;
    decoder_for(code, options).decode_combined(sum, layers, {bits_.data(), &status});
    // At the iteration limit the CRC alone passes a frame, and one in 65,536 frames of noise has a
    // good CRC16. A true message goes on to satisfy the parity checks, as a retry already has.
    if (status.ok && status.attempts == 1 && status.iterations >= options.iterations &&
        options.crc == "16") {
        confirmed_.resize(code.k());
        FrameStatus second;
        decoder_for(code, confirming(options))
            .decode_combined(sum, layers, {confirmed_.data(), &second});
        status.ok = second.ok && confirmed_ == bits_;
    }
    return status;
}

FrameStatus CodeBlockDecoder::decode(const Code& code, const DecoderOptions& options,
                                     const float* llr, const uint8_t* scrambling, SoftBuffer* kept)
{
    if (scrambling) {
        descrambled_.resize(code.n());
        for (int i = 0; i < code.n(); ++i)
            descrambled_[i] = llr[i] * static_cast<float>(1 - 2 * scrambling[i]);
        llr = descrambled_.data();
    }
    scratch_.clear();
    SoftBuffer& soft = kept ? *kept : scratch_;
    soft.add(combiner_, code, llr, kept && !options.llr_scale);

    const FrameStatus first = decode_sum(code, options, soft.plain().data(), soft.layers());
    if (first.ok || soft.levelled().empty())
        return first;
    const FrameStatus second = decode_sum(code, options, soft.levelled().data(), soft.layers());
    return {second.ok, first.iterations + second.iterations, first.work + second.work,
            first.attempts + second.attempts - 1};
}

} // namespace gr::nr_ldpc
