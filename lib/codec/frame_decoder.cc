#include "codec/frame_decoder.h"

#include "codec/exact_decoder.h"
#include "codec/quantised_decoder.h"

namespace gr::nr_ldpc
{

struct FrameDecoder::Impl {
    Impl(const Code& given_code, DecoderOptions given_options)
        : code(given_code), options(std::move(given_options)),
          graph(code.base_graph(), code.lifting_size()), own_layers(layers_in_use(code))
    {
        if (options.arithmetic == "exact")
            engine = std::make_unique<ExactDecoder>(code, graph, options);
        else
            engine = std::make_unique<QuantisedDecoder>(code, graph, options);
        with_engine(own_layers, false, [](auto&) {});
    }

    /// Calls action(engine), once the engine is set for these layers and this kind of input.
    template <typename Action>
    void with_engine(LayerSet layers, bool combined, Action action)
    {
        std::visit(
            [&](auto& decoder) {
                if (layers != current_layers)
                    decoder->use_layers(layers);
                current_layers = layers;
                if (channel_is_stale && !combined)
                    decoder->recovery().prepare(decoder->channel());
                channel_is_stale = combined;
                action(*decoder);
            },
            engine);
    }

    Code code;
    DecoderOptions options;
    LiftedGraph graph;
    LayerSet own_layers, current_layers = 0;
    bool channel_is_stale = true;
    std::variant<std::unique_ptr<QuantisedDecoder>, std::unique_ptr<ExactDecoder>> engine;
};

FrameDecoder::FrameDecoder(const Code& code, const DecoderOptions& options)
    : impl_(std::make_unique<Impl>(code, options))
{
}

FrameDecoder::~FrameDecoder() = default;

size_t FrameDecoder::batch_size() const
{
    return std::visit([](const auto& decoder) { return decoder->batch_size(); }, impl_->engine);
}

void FrameDecoder::decode(const float* llr, size_t frames, const DecoderOutput& output)
{
    impl_->with_engine(impl_->own_layers, false,
                       [&](auto& decoder) { decoder.decode(llr, frames, output); });
}

void FrameDecoder::decode(const int8_t* llr, size_t frames, const DecoderOutput& output)
{
    impl_->with_engine(impl_->own_layers, false,
                       [&](auto& decoder) { decoder.decode(llr, frames, output); });
}

void FrameDecoder::decode_combined(const float* buffer, LayerSet layers,
                                   const DecoderOutput& output)
{
    impl_->with_engine(layers | core_layers, true, [&](auto& decoder) {
        decoder.recovery().recover_combined(buffer, decoder.channel());
        decoder.decode_channel(output);
    });
}

} // namespace gr::nr_ldpc
