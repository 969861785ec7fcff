#include "codec/frame_decoder.h"

#include "codec/exact_decoder.h"
#include "codec/frame_output.h"
#include "codec/llr_scale.h"
#include "codec/quantised_decoder.h"
#include "internal/helpers.h"

#include <algorithm>

namespace gr::nr_ldpc
{
namespace
{

Coverage coverage_of(const Code& code)
{
    int end = 0;
    for_each_selected_run(
        code, [&](int position, int, int length) { end = std::max(end, position + length); });
    return {layers_in_use(code), punctured_columns * code.lifting_size() + end};
}

/// The sums themselves tell how much of the last layer has arrived.
Coverage coverage_of(const Code& code, const float* buffer, LayerSet layers)
{
    const int z = code.lifting_size();
    int last_row = core_rows - 1;
    while (layers >> (last_row + 1) != 0)
        ++last_row;
    const int last_column = information_columns(code.base_graph()) + last_row;
    int end = std::min((last_column + 1 - punctured_columns) * z, code.buffer_length());
    while (end > 0 && buffer[end - 1] == 0)
        --end;
    return {layers | core_layers, punctured_columns * z + end};
}

} // namespace

struct FrameDecoder::Impl {
    Impl(const Code& given_code, DecoderOptions given_options)
        : code(given_code), options(std::move(given_options)),
          graph(code.base_graph(), code.lifting_size()), own_coverage(coverage_of(code))
    {
        if (options.arithmetic == "exact")
            engine = std::make_unique<ExactDecoder>(code, graph, options);
        else
            engine = std::make_unique<QuantisedDecoder>(code, graph, options);
        with_engine(own_coverage, [](auto&) {});
    }

    /// Calls action(engine), once the engine is set for what has arrived.
    template <typename Action>
    void with_engine(Coverage coverage, Action action)
    {
        std::visit(
            [&](auto& decoder) {
                decoder->cover(coverage);
                action(*decoder);
            },
            engine);
    }

    template <typename In>
    void decode(const In* llr, size_t frames, const DecoderOutput& output)
    {
        with_engine(own_coverage, [&](auto& decoder) { decoder.decode(llr, frames, output); });
        for (size_t frame = 0; !options.llr_scale && frame < frames; ++frame)
            if (!output.status[frame].ok)
                try_larger_scale(llr + frame * code.n(), code.n(), from_frame(output, frame, code),
                                 [&](const DecoderOutput& target) {
                                     rescaled_decoder->decode(rescaled.data(), 1, target);
                                 });
    }

    /// For a frame that failed with llr_scale="auto". Its results change only if it now decodes.
    template <typename In, typename Decode>
    void try_larger_scale(const In* llr, size_t count, const DecoderOutput& output,
                          Decode decode_rescaled)
    {
        const auto factor = scale_for_weak_group(llr, count, static_cast<double>(code.k()) / count);
        if (!factor)
            return;
        if (!rescaled_decoder) {
            DecoderOptions plain = options;
            plain.llr_scale = 1;
            plain.retries = 0;
            rescaled_decoder = std::make_unique<FrameDecoder>(code, plain);
            trial_bits.resize(code.k());
        }
        rescaled.resize(count);
        std::transform(llr, llr + count, rescaled.begin(),
                       [&](In value) { return value * *factor; });
        const FrameStatus first = *output.status;
        FrameStatus second;
        decode_rescaled({trial_bits.data(), &second});
        if (second.ok)
            decode_rescaled(output);
        *output.status = {second.ok, first.iterations, first.work + second.work,
                          first.attempts + 1};
    }

    Code code;
    DecoderOptions options;
    LiftedGraph graph;
    Coverage own_coverage;
    std::variant<std::unique_ptr<QuantisedDecoder>, std::unique_ptr<ExactDecoder>> engine;
    std::unique_ptr<FrameDecoder> rescaled_decoder;
    std::vector<float> rescaled;
    std::vector<uint8_t> trial_bits;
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
    impl_->decode(llr, frames, output);
}

void FrameDecoder::decode(const int8_t* llr, size_t frames, const DecoderOutput& output)
{
    impl_->decode(llr, frames, output);
}

void FrameDecoder::decode_combined(const float* buffer, LayerSet layers,
                                   const DecoderOutput& output)
{
    impl_->with_engine(coverage_of(impl_->code, buffer, layers),
                       [&](auto& decoder) { decoder.decode_combined(buffer, output); });
    if (!impl_->options.llr_scale && !output.status->ok)
        impl_->try_larger_scale(
            buffer, impl_->code.buffer_length(), output, [&](const DecoderOutput& target) {
                impl_->rescaled_decoder->decode_combined(impl_->rescaled.data(), layers, target);
            });
}

void require_fit(const Code& code, const DecoderOptions& options)
{
    const FrameDecoder trial(code, validated(options));
}

} // namespace gr::nr_ldpc
