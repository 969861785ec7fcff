#include <gnuradio/nr_ldpc/transport_codec.h>

#include "code/require.h"
#include "codec/worker_pool.h"
#include "internal/interruption.h"
#include "transport/code_block_decoder.h"
#include "transport/harq_buffer.h"
#include "transport/mismatch.h"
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

bool share_code_blocks(const TransportBlock& one, const TransportBlock& other)
{
    return one.k() == other.k() && one.code_blocks() == other.code_blocks() &&
           one.base_graph() == other.base_graph();
}

/// One transmission, and the sizes that it may have.
struct Transmission {
    const TransportBlock *first, *last;
    const float* llr;
    int rv;
    std::optional<int> c_init;
};

} // namespace

struct TransportDecoder::Impl {
    explicit Impl(const DecoderOptions& wanted)
        : options(without_crc(wanted)), workers(options.threads), pool(options.threads)
    {
    }

    /// For sizes that share their code blocks.
    TransportResult decode(const Transmission& sent, HarqBuffer::Impl* process);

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

TransportResult TransportDecoder::Impl::decode(const Transmission& sent, HarqBuffer::Impl* process)
{
    const TransportBlock& block = *sent.first;
    // Bad arguments are refused before the HARQ buffer changes.
    require_range("rv", sent.rv, 0, 3);
    const auto sequence =
        sent.c_init ? gold_sequence(*sent.c_init, block.g()) : std::vector<uint8_t>();
    DecoderOptions with_crc = options;
    with_crc.crc = block.code_blocks() > 1 ? "24B" : block.crc();

    const std::lock_guard lock(mutex);
    std::unique_lock<std::mutex> process_lock;
    if (process) {
        process_lock = std::unique_lock(process->mutex);
        process->begin_transmission(block);
    }

    const int share = segment_bits(block);
    TransportResult result;
    result.bits.resize(share * block.code_blocks());
    result.code_blocks.resize(block.code_blocks());
    pool.run(block.code_blocks(), [&](int thread, size_t index) {
        Interruption::poll();
        uint8_t* segment = &result.bits[index * share];
        FrameStatus& status = result.code_blocks[index];
        auto* kept = process ? &process->code_blocks[index] : nullptr;
        if (kept && !kept->bits.empty()) {
            std::copy_n(kept->bits.data(), share, segment);
            status.ok = true;
            return;
        }
        CodeBlockDecoder& worker = workers[thread];
        const int offset = block.offset(index);
        status =
            worker.decode(block.code(index, sent.rv), with_crc, sent.llr + offset,
                          sent.c_init ? &sequence[offset] : nullptr, kept ? &kept->soft : nullptr);
        std::copy_n(worker.bits(), share, segment);
        if (kept && status.ok)
            *kept = {{}, {segment, segment + share}};
    });

    const TransportBlock* found = sent.last;
    if (std::all_of(result.code_blocks.begin(), result.code_blocks.end(),
                    [](const FrameStatus& status) { return status.ok; })) {
        found = std::find_if(sent.first, sent.last, [&](const TransportBlock& size) {
            return holds_payload(size, result.bits.data());
        });
        // If that CRC fails, a code block is wrong or stale, and nothing says which.
        if (process)
            process->clear();
    }
    result.ok = found != sent.last;
    result.bits.resize(result.ok ? found->a() : block.a());
    return result;
}

TransportResult TransportDecoder::decode(const TransportBlock& block, const float* llr, int rv,
                                         std::optional<int> c_init, HarqBuffer* harq)
{
    return impl_->decode({&block, &block + 1, llr, rv, c_init}, harq ? harq->impl_.get() : nullptr);
}

TransportResult TransportDecoder::decode_any_of(const std::vector<TransportBlock>& blocks,
                                                const float* llr, int rv, std::optional<int> c_init,
                                                HarqBuffer* harq)
{
    if (blocks.empty())
        refuse("an empty list of blocks is not allowed");
    std::vector<Transmission> groups;
    for (const TransportBlock& block : blocks) {
        if (groups.empty() || !share_code_blocks(*groups.back().first, block))
            groups.push_back({&block, nullptr, llr, rv, c_init});
        groups.back().last = &block + 1;
    }
    if (groups.size() == 1)
        return impl_->decode(groups[0], harq ? harq->impl_.get() : nullptr);
    if (harq)
        refuse("a is missing: HARQ needs it where several sizes give ", blocks[0].g(), " LLRs");

    // Zeros behind a CRC keep it valid, so a sparse payload can pass with a wrong size as well.
    TransportResult best;
    const TransportBlock *winner = nullptr, *rival = nullptr;
    const auto mismatch_of = [&](const TransportBlock& block, const TransportResult& result) {
        std::vector<uint8_t> coded(block.g());
        TransportEncoder().encode(block, result.bits.data(), coded.data(), rv, c_init);
        return mismatch(coded.data(), llr, coded.size(), options().positive_bit);
    };
    for (const Transmission& group : groups) {
        TransportResult result = impl_->decode(group, nullptr);
        if (!result.ok) {
            if (best.bits.empty())
                best = std::move(result);
            continue;
        }
        const TransportBlock* block = std::find_if(group.first, group.last, [&](const auto& size) {
            return static_cast<size_t>(size.a()) == result.bits.size();
        });
        const double lead = winner ? mismatch_of(*winner, best) - mismatch_of(*block, result) : 1;
        if (lead == 0)
            rival = block;
        if (lead > 0) {
            best = std::move(result);
            winner = block;
            rival = nullptr;
        }
    }
    if (rival)
        refuse("a is missing: a payload of zeros gives the same bits with a=", rival->a(),
               " and a=", winner->a(), " at this rate and qm");
    return best;
}

} // namespace gr::nr_ldpc
