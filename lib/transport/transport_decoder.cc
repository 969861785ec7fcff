#include <gnuradio/nr_ldpc/transport_codec.h>

#include "code/require.h"
#include "codec/checksum.h"
#include "codec/worker_pool.h"
#include "transport/code_block_decoder.h"
#include "transport/harq_buffer.h"
#include "transport/scrambling.h"
#include "transport/segmentation.h"

namespace gr::nr_ldpc
{
namespace
{

DecoderOptions without_crc(const DecoderOptions& options)
{
    if (options.crc)
        refuse("crc='", *options.crc, "' is not allowed: a transport block sets its own CRCs");
    return validated(options);
}

} // namespace

struct TransportDecoder::Impl {
    explicit Impl(const DecoderOptions& wanted)
        : options(without_crc(wanted)), workers(options.threads), pool(options.threads)
    {
    }

    std::mutex mutex;
    DecoderOptions options;
    std::vector<CodeBlockDecoder> workers;
    WorkerPool pool;
};

TransportDecoder::TransportDecoder(const DecoderOptions& options)
    : impl_(std::make_unique<Impl>(options))
{
}

TransportDecoder::~TransportDecoder() = default;

const DecoderOptions& TransportDecoder::options() const { return impl_->options; }

TransportResult TransportDecoder::decode(const TransportBlock& block, const float* llr, int rv,
                                         std::optional<int> c_init, HarqBuffer* harq)
{
    // Bad arguments are refused before the HARQ buffer changes.
    require_range("rv", rv, 0, 3);
    const auto sequence = c_init ? gold_sequence(*c_init, block.g()) : std::vector<uint8_t>();
    DecoderOptions options = impl_->options;
    options.crc = block.code_blocks() > 1 ? "24B" : block.crc();

    const std::lock_guard lock(impl_->mutex);
    HarqBuffer::Impl* process = harq ? harq->impl_.get() : nullptr;
    std::unique_lock<std::mutex> process_lock;
    if (process) {
        process_lock = std::unique_lock(process->mutex);
        process->begin_transmission(block);
    }

    const int share = segment_bits(block);
    TransportResult result;
    result.bits.resize(share * block.code_blocks());
    result.code_blocks.resize(block.code_blocks());
    impl_->pool.run(block.code_blocks(), [&](int thread, size_t index) {
        uint8_t* segment = &result.bits[index * share];
        FrameStatus& status = result.code_blocks[index];
        auto* kept = process ? &process->code_blocks[index] : nullptr;
        if (kept && !kept->bits.empty()) {
            std::copy_n(kept->bits.data(), share, segment);
            status.ok = true;
            return;
        }
        CodeBlockDecoder& worker = impl_->workers[thread];
        const int offset = block.offset(index);
        status = worker.decode(block.code(index, rv), options, llr + offset,
                               c_init ? &sequence[offset] : nullptr, kept ? &kept->soft : nullptr);
        std::copy_n(worker.bits(), share, segment);
        if (kept && status.ok)
            *kept = {{}, {segment, segment + share}};
    });

    if (std::all_of(result.code_blocks.begin(), result.code_blocks.end(),
                    [](const FrameStatus& status) { return status.ok; })) {
        result.ok = Checksum(block.crc()).holds(result.bits.data(), result.bits.size());
        // If that CRC fails, a code block is wrong or stale, and nothing says which.
        if (process)
            process->clear();
    }
    result.bits.resize(block.a());
    return result;
}

} // namespace gr::nr_ldpc
