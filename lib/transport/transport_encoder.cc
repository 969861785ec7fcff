#include <gnuradio/nr_ldpc/transport_codec.h>

#include "base/interruption.h"
#include "codec/checksum.h"
#include "transport/recent.h"
#include "transport/scrambling.h"
#include "transport/segmentation.h"

#include <gnuradio/nr_ldpc/encoder.h>

#include <functional>
#include <mutex>

namespace gr::nr_ldpc
{

struct TransportEncoder::Impl {
    Encoder& encoder_for(const Code& code)
    {
        return encoders.get({code.k(), code.n(), code.base_graph(), code.rv(), code.qm(),
                             code.buffer_length(), code.lifting_size()},
                            code);
    }

    std::mutex mutex;
    Recent<Encoder> encoders;
    Checksum code_block_crc{"24B"};
    std::vector<uint8_t> message, segment;
};

TransportEncoder::TransportEncoder() : impl_(std::make_unique<Impl>()) {}
TransportEncoder::~TransportEncoder() = default;

void TransportEncoder::encode(const TransportBlock& block, const uint8_t* bits, uint8_t* coded,
                              int rv, std::optional<int> c_init)
{
    const std::lock_guard lock(impl_->mutex);
    auto &message = impl_->message, &segment = impl_->segment;
    message.assign(bits, bits + block.a());
    message.resize(block.a() + transport_crc_bits(block.a()));
    Checksum(block.crc()).append(message.data(), block.a());
    if (block.padding_bits() > 0)
        message.push_back(1);
    const int share = segment_bits(block);
    message.resize(share * block.code_blocks());

    segment.resize(block.k());
    for (int index = 0; index < block.code_blocks(); ++index) {
        Interruption::poll();
        std::copy_n(message.begin() + index * share, share, segment.begin());
        if (block.code_blocks() > 1)
            impl_->code_block_crc.append(segment.data(), share);
        impl_->encoder_for(block.code(index, rv))
            .encode(segment.data(), 1, coded + block.offset(index));
    }
    if (c_init) {
        const auto sequence = gold_sequence(*c_init, block.g());
        std::transform(sequence.begin(), sequence.end(), coded, coded, std::bit_xor<uint8_t>());
    }
}

} // namespace gr::nr_ldpc
