#include <gnuradio/nr_ldpc/decoder.h>

#include "base/interruption.h"
#include "codec/frame_decoder.h"
#include "codec/worker_pool.h"

#include <algorithm>

namespace gr::nr_ldpc
{

struct Decoder::Impl {
    Impl(const Code& given_code, const DecoderOptions& given_options)
        : code(given_code), options(validated(given_options, code)), settings(options),
          workers(options.threads), pool(options.threads)
    {
        batch_size = decoder_of(0).batch_size();
    }

    /// Made on first use, so that idle threads take no memory.
    FrameDecoder& decoder_of(int worker)
    {
        if (!workers[worker])
            workers[worker] = FrameDecoder::make(code, settings);
        return *workers[worker];
    }

    template <typename In>
    void decode(const In* llr, size_t frames, const DecoderOutput& output)
    {
        const std::lock_guard lock(mutex);
        const size_t task = task_size(frames, workers.size(), batch_size);
        pool.run((frames + task - 1) / task, [&](int worker, size_t index) {
            const size_t first = index * task;
            if (first > 0)
                Interruption::poll();
            decoder_of(worker).decode(
                FrameList<In>{std::min(task, frames - first), llr + first * code.n()},
                from_frame(output, first, code.k(), code.n()));
        });
    }

    Code code;
    DecoderOptions options;
    Settings settings;
    std::vector<std::unique_ptr<FrameDecoder>> workers;
    size_t batch_size;
    WorkerPool pool;
    std::mutex mutex;
};

Decoder::Decoder(const Code& code, const DecoderOptions& options)
    : impl_(std::make_unique<Impl>(code, options))
{
}

Decoder::~Decoder() = default;
Decoder::Decoder(Decoder&&) noexcept = default;
Decoder& Decoder::operator=(Decoder&&) noexcept = default;

const Code& Decoder::code() const { return impl_->code; }

const DecoderOptions& Decoder::options() const { return impl_->options; }

void Decoder::decode(const float* llr, size_t frames, const DecoderOutput& output)
{
    impl_->decode(llr, frames, output);
}

void Decoder::decode(const int8_t* llr, size_t frames, const DecoderOutput& output)
{
    impl_->decode(llr, frames, output);
}

} // namespace gr::nr_ldpc
