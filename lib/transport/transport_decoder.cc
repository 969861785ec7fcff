#include <gnuradio/nr_ldpc/transport_codec.h>

#include "base/interruption.h"
#include "base/require.h"
#include "codec/worker_pool.h"
#include "policy/results.h"
#include "transport/code_block_decoder.h"
#include "transport/harq_buffer.h"
#include "transport/mismatch.h"
#include "transport/scrambling.h"
#include "transport/segmentation.h"
#include "transport/undo.h"

#include <utility>

namespace gr::nr_ldpc
{
namespace
{

DecoderOptions without_crc(const DecoderOptions& options)
{
    if (options.crc)
        refuse("crc='", *options.crc, "' is not allowed: a transport block sets its own CRCs");
    DecoderOptions checked = validated(options);
    if (checked.iterations == 0)
        checked.iterations = policy::iterations_on_5g;
    return checked;
}

bool share_code_blocks(const TransportBlock& one, const TransportBlock& other)
{
    return one.k() == other.k() && one.code_blocks() == other.code_blocks() &&
           one.base_graph() == other.base_graph();
}

/// Transmissions of one format, and the sizes that each may have. Those share their code blocks.
template <typename In>
struct Transmissions {
    const TransportBlock *first, *last;
    const In* const* llr;
    size_t count;
    int rv;
    std::optional<int> c_init;
};

} // namespace

struct TransportDecoder::Impl {
    explicit Impl(const DecoderOptions& given)
        : options(without_crc(given)), settings(options), workers(options.threads),
          pool(options.threads)
    {
    }

    /// Calls take(index, segments, size) for each transmission, with null for a size if it failed.
    /// With a HARQ process there must be just one.
    template <typename In, typename Take>
    void decode(const Transmissions<In>& sent, HarqBuffer::Impl* process, FrameStatus* status,
                Take take);
    TransportResult decode(const Transmissions<float>& sent, HarqBuffer::Impl* process);
    template <typename In>
    void decode_many(const TransportBlock& block, const In* const* llr, size_t count,
                     const TransportOutput& output, int rv, std::optional<int> c_init);

    /// Decodes the code blocks in `wanted`, which are alike, into `segments`. Each goes by its
    /// number among those of all the transmissions.
    template <typename In>
    void decode_alike(const Code& code, std::optional<Coverage> coverage,
                      const std::vector<Received<In>>& frames, FrameStatus* status, size_t share);
    template <typename In>
    void decode_afresh(const Transmissions<In>& sent, FrameStatus* status);
    void decode_sums(const Transmissions<float>& sent, HarqBuffer::Impl& process,
                     FrameStatus* status);

    const uint8_t* scrambling_at(int offset) const
    {
        return sequence.empty() ? nullptr : &sequence[offset];
    }

    std::mutex mutex;
    DecoderOptions options;
    Settings settings;
    std::vector<CodeBlockDecoder> workers;
    WorkerPool pool;
    std::vector<uint8_t> sequence, bits, segments;
    std::vector<size_t> wanted;
    std::vector<FrameStatus> results;
};

TransportDecoder::TransportDecoder(const DecoderOptions& options)
    : impl_(std::make_unique<Impl>(options))
{
}

TransportDecoder::~TransportDecoder() = default;

const DecoderOptions& TransportDecoder::options() const { return impl_->options; }

template <typename In>
void TransportDecoder::Impl::decode_alike(const Code& code, std::optional<Coverage> coverage,
                                          const std::vector<Received<In>>& frames,
                                          FrameStatus* status, size_t share)
{
    const size_t count = frames.size(), k = code.k();
    if (count == 0)
        return;
    bits.resize(std::max(bits.size(), count * k));
    results.resize(count);
    const size_t task = task_size(count, workers.size(),
                                  workers[0].decoder_for(code, settings, coverage).batch_size());
    pool.run((count + task - 1) / task, [&](int thread, size_t index) {
        Interruption::poll();
        const size_t first = index * task, end = std::min(count, first + task);
        workers[thread]
            .decoder_for(code, settings, coverage)
            .decode(FrameList<In>{end - first, nullptr, &frames[first]},
                    {&bits[first * k], &results[first]});
        for (size_t frame = first; frame < end; ++frame) {
            std::copy_n(&bits[frame * k], share, &segments[wanted[frame] * share]);
            status[wanted[frame]] = results[frame];
        }
    });
}

template <typename In>
void TransportDecoder::Impl::decode_afresh(const Transmissions<In>& sent, FrameStatus* status)
{
    const TransportBlock& block = *sent.first;
    const int count = block.code_blocks();
    std::vector<Received<In>> frames;
    for (int first = 0, end = 0; first < count; first = end) {
        const Code code = block.code(first, sent.rv);
        frames.clear();
        wanted.clear();
        for (; end < count && block.offset(end + 1) - block.offset(end) == code.n(); ++end) {
            const int offset = block.offset(end);
            for (size_t index = 0; index < sent.count; ++index) {
                frames.push_back({sent.llr[index] + offset, scrambling_at(offset)});
                wanted.push_back(index * count + end);
            }
        }
        decode_alike(code, {}, frames, status, segment_bits(block));
    }
}

void TransportDecoder::Impl::decode_sums(const Transmissions<float>& sent,
                                         HarqBuffer::Impl& process, FrameStatus* status)
{
    const TransportBlock& block = *sent.first;
    const size_t count = block.code_blocks(), share = segment_bits(block);
    process.begin_transmission(block);
    std::vector<Received<float>> sums(count), frames;
    pool.run(count, [&](int thread, size_t index) {
        auto& kept = process.code_blocks[index];
        const int offset = block.offset(static_cast<int>(index));
        if (kept.bits.empty())
            sums[index] =
                workers[thread].combine(block.code(static_cast<int>(index), sent.rv), settings,
                                        {*sent.llr + offset, scrambling_at(offset)}, kept.soft);
        std::copy(kept.bits.begin(), kept.bits.end(), &segments[index * share]);
        status[index] = {!kept.bits.empty()};
    });
    // Those that have received the same bits are decoded together.
    for (size_t first = 0; first < count; ++first) {
        if (!sums[first].llr)
            continue;
        const Coverage coverage = process.code_blocks[first].soft.coverage();
        frames.clear();
        wanted.clear();
        for (size_t index = first; index < count; ++index) {
            if (sums[index].llr && process.code_blocks[index].soft.coverage() == coverage) {
                frames.push_back(std::exchange(sums[index], {}));
                wanted.push_back(index);
            }
        }
        decode_alike(block.code(0, sent.rv), coverage, frames, status, share);
        for (const size_t index : wanted)
            if (const uint8_t* const segment = &segments[index * share]; status[index].ok)
                process.code_blocks[index] = {{}, {segment, segment + share}};
    }
}

template <typename In, typename Take>
void TransportDecoder::Impl::decode(const Transmissions<In>& sent, HarqBuffer::Impl* process,
                                    FrameStatus* status, Take take)
{
    const TransportBlock& block = *sent.first;
    const size_t code_blocks = block.code_blocks(), length = code_blocks * segment_bits(block);
    // Bad arguments are refused before the HARQ buffer changes.
    require_range("rv", sent.rv, 0, 3);
    const std::lock_guard lock(mutex);
    sequence = sent.c_init ? gold_sequence(*sent.c_init, block.g()) : std::vector<uint8_t>();
    settings.crc = &Crc::named(code_blocks > 1 ? "24B" : block.crc());
    std::unique_lock<std::mutex> process_lock;
    if (process)
        process_lock = std::unique_lock(process->mutex);

    // The bits of so many stay in the cache.
    const size_t at_once = workers.size() * (1 + (1 << 18) / length);
    for (size_t first = 0; first < sent.count; first += at_once) {
        Transmissions<In> some = sent;
        some.llr += first;
        some.count = std::min(at_once, sent.count - first);
        segments.resize(std::max(segments.size(), some.count * length));
        if (!process)
            decode_afresh(some, status);
        else if constexpr (std::is_same_v<In, float>)
            undone_on_exception<HarqState>(*process, [&] { decode_sums(some, *process, status); });
        for (size_t index = 0; index < some.count; ++index, status += code_blocks) {
            const uint8_t* const own = &segments[index * length];
            const TransportBlock* found = sent.last;
            if (std::all_of(status, status + code_blocks,
                            [](const FrameStatus& one) { return one.ok; })) {
                // The CRC of a lone code block is that of the whole.
                found = std::find_if(sent.first, sent.last, [&](const TransportBlock& size) {
                    return code_blocks == 1 || holds_payload(size, own);
                });
                // If that CRC fails, a code block is wrong or stale, and nothing says which.
                if (process)
                    process->clear();
            }
            take(first + index, own, found != sent.last ? found : nullptr);
        }
    }
}

TransportResult TransportDecoder::Impl::decode(const Transmissions<float>& sent,
                                               HarqBuffer::Impl* process)
{
    TransportResult result;
    result.code_blocks.resize(sent.first->code_blocks());
    decode(sent, process, result.code_blocks.data(),
           [&](size_t, const uint8_t* own, const TransportBlock* size) {
               result.ok = size != nullptr;
               result.bits.assign(own, own + (size ? size : sent.first)->a());
           });
    return result;
}

template <typename In>
void TransportDecoder::Impl::decode_many(const TransportBlock& block, const In* const* llr,
                                         size_t count, const TransportOutput& output, int rv,
                                         std::optional<int> c_init)
{
    decode(Transmissions<In>{&block, &block + 1, llr, count, rv, c_init}, nullptr,
           output.code_blocks, [&](size_t index, const uint8_t* own, const TransportBlock* size) {
               output.ok[index] = size != nullptr;
               std::copy_n(own, block.a(), output.bits + index * block.a());
           });
}

TransportResult TransportDecoder::decode(const TransportBlock& block, const float* llr, int rv,
                                         std::optional<int> c_init, HarqBuffer* harq)
{
    return impl_->decode({&block, &block + 1, &llr, 1, rv, c_init},
                         harq ? harq->impl_.get() : nullptr);
}

void TransportDecoder::decode_many(const TransportBlock& block, const float* const* llr,
                                   size_t count, const TransportOutput& output, int rv,
                                   std::optional<int> c_init)
{
    impl_->decode_many(block, llr, count, output, rv, c_init);
}

void TransportDecoder::decode_many(const TransportBlock& block, const int8_t* const* llr,
                                   size_t count, const TransportOutput& output, int rv,
                                   std::optional<int> c_init)
{
    impl_->decode_many(block, llr, count, output, rv, c_init);
}

TransportResult TransportDecoder::decode_any_of(const std::vector<TransportBlock>& blocks,
                                                const float* llr, int rv, std::optional<int> c_init,
                                                HarqBuffer* harq)
{
    if (blocks.empty())
        refuse("an empty list of blocks is not allowed");
    std::vector<Transmissions<float>> groups;
    for (const TransportBlock& block : blocks) {
        if (groups.empty() || !share_code_blocks(*groups.back().first, block))
            groups.push_back({&block, nullptr, &llr, 1, rv, c_init});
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
    for (const auto& group : groups) {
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
