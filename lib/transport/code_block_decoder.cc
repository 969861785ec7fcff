#include "transport/code_block_decoder.h"

namespace gr::nr_ldpc
{

FrameDecoder& CodeBlockDecoder::decoder_for(const Code& code, const Settings& settings,
                                            std::optional<Coverage> coverage)
{
    Recent<Held>::Key key = {code.k(), code.base_graph(), code.lifting_size(),
                             reinterpret_cast<intptr_t>(settings.crc)};
    const std::array<int64_t, 4> rest =
        coverage ? std::array<int64_t, 4>{0, coverage->has_start,
                                          static_cast<int64_t>(coverage->layers), coverage->end}
                 : std::array<int64_t, 4>{code.n(), code.rv(), code.qm(), code.buffer_length()};
    std::copy(rest.begin(), rest.end(), key.begin() + 4);
    return *decoders_.get(key, code, settings, coverage).decoder;
}

Received<float> CodeBlockDecoder::combine(const Code& code, const Settings& settings,
                                          Received<float> received, SoftBuffer& kept)
{
    kept.add(combiner_, finder_, code, descrambled(received, code.n(), llr_), !settings.llr_scale);
    return {kept.plain().data(), nullptr,
            kept.levelled().empty() ? nullptr : kept.levelled().data()};
}

} // namespace gr::nr_ldpc
