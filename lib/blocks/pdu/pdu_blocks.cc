#include <gnuradio/nr_ldpc/pdu_blocks.h>

#include "base/require.h"
#include "blocks/hints/input_hints.h"
#include "blocks/pdu/inbox.h"
#include "blocks/pdu/pdu.h"
#include "blocks/runtime/handover.h"
#include "transport/harq_processes.h"
#include "transport/packing.h"
#include "transport/scrambling.h"
#include "transport/size_search.h"

#include <gnuradio/io_signature.h>

#include <map>

namespace gr::nr_ldpc
{
namespace
{

TransportBlock block_for(const Pdu& pdu, const PduSettings& settings, int a, std::optional<int> g)
{
    return {a,
            pdu.number("rate", settings.rate),
            g,
            *pdu.integer("qm", settings.qm),
            *pdu.integer("layers", settings.layers),
            pdu.integer("n_ref", settings.n_ref)};
}

int length_within(const Pdu& pdu, const char* unit, size_t most)
{
    if (pdu.length() < 1 || pdu.length() > most)
        refuse("a PDU of ", pdu.length(), " ", unit, " is not allowed: it must have from 1 to ",
               most);
    return static_cast<int>(pdu.length());
}

bool holds_only_bits(const float* llr, int count)
{
    constexpr int least_to_tell = 32;
    return count >= least_to_tell && looks_hard(llr, count) &&
           std::all_of(llr, llr + count, [](float value) { return value == 0 || value == 1; });
}

const PduSettings& checked(const PduSettings& settings)
{
    // Without a size, the smallest block shows what would be wrong for every PDU.
    block_for(Pdu(), settings, settings.a.value_or(1), settings.g).code(0, settings.rv);
    require_c_init(settings.c_init.value_or(0));
    return settings;
}

/// What the two blocks share: checked settings, and the ports.
template <typename Interface>
class pdu_block : public Interface
{
public:
    size_t backlog() const override { return inbox_.backlog(); }
    void set_settings(const PduSettings& settings) override { next_.give(checked(settings)); }

protected:
    pdu_block(const std::string& name, const PduSettings& settings)
        : Interface(name, io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          settings_(checked(settings))
    {
        this->message_port_register_out(pmt::intern("ok"));
        this->message_port_register_out(pmt::intern("fail"));
    }

    virtual void process(Pdu& pdu) = 0;

    /// Returns how many of the first it has dealt with.
    virtual size_t handle(const Inbox::Messages& waiting)
    {
        process_or_fail(*this, waiting.front(), [this](Pdu& pdu) { process(pdu); });
        return 1;
    }

    PduSettings settings_;

private:
    Handover<PduSettings> next_;
    BacklogWarning warning_;
    Inbox inbox_{*this, [this](const Inbox::Messages& waiting) {
                     warning_.observe(inbox_.backlog(), *this->d_logger);
                     settings_ = next_.take().value_or(settings_);
                     return handle(waiting);
                 }};
};

class transport_encoder_impl final : public pdu_block<transport_encoder>
{
public:
    explicit transport_encoder_impl(const PduSettings& settings)
        : pdu_block("transport_encoder", settings)
    {
    }

private:
    int payload_bits(const Pdu& pdu) const
    {
        const int width = settings_.packed ? 8 : 1;
        const char* unit = settings_.packed ? "bytes" : "bits";
        const int held = width * length_within(pdu, unit, TransportBlock::max_a / width);
        const auto fits = [&](int a) { return a <= held && a > held - width; };
        const int a = *pdu.integer("a", settings_.a && fits(*settings_.a) ? *settings_.a : held);
        if (!fits(a))
            refuse("a=", a, " is not allowed: the PDU holds ", held, " bits");
        return a;
    }

    void process(Pdu& pdu) override
    {
        const uint8_t* payload = pdu.bytes();
        const int a = payload_bits(pdu);
        const bool as_set =
            a == settings_.a.value_or(a) && pdu.number("rate", settings_.rate) == settings_.rate;
        const TransportBlock transport =
            block_for(pdu, settings_, a, pdu.integer("g", as_set ? settings_.g : std::nullopt));
        const int rv = *pdu.integer("rv", settings_.rv);
        const auto c_init = pdu.integer("c_init", settings_.c_init);

        std::vector<uint8_t> coded(transport.g());
        encoder_.encode(transport, settings_.packed ? unpacked_bits(payload, a).data() : payload,
                        coded.data(), rv, c_init);
        pdu.set("a", a);
        pdu.set("rate", pmt::from_double(transport.rate()));
        pdu.set("g", transport.g());
        pdu.set("qm", transport.qm());
        pdu.set("layers", transport.layers());
        pdu.set("n_ref", transport.n_ref());
        pdu.set("rv", rv);
        pdu.set("c_init", c_init);
        pdu.set_data(coded);
        pdu.publish(*this, "ok");
    }

    TransportEncoder encoder_;
};

/// A PDU of LLRs on its way through the decoder.
struct Decoding {
    explicit Decoding(Pdu given) : pdu(std::move(given)) {}

    Pdu pdu;
    /// What it may be, and what to try if it is none of those.
    std::vector<TransportBlock> sizes, shorter;
    bool has_size = false;
    int rv = 0;
    std::optional<int> c_init;
    const float* llr = nullptr;
    std::vector<float> converted;

    TransportResult result;
    std::string refusal;

    /// Equal for those that can be decoded in one call.
    auto format() const
    {
        const TransportBlock& size = sizes[0];
        return std::tuple(size.a(), size.rate(), size.g(), size.qm(), size.layers(), size.n_ref(),
                          rv, c_init);
    }
};

class transport_decoder_impl final : public pdu_block<transport_decoder>
{
public:
    transport_decoder_impl(const PduSettings& settings, const DecoderOptions& options,
                           int processes, int harq_megabytes)
        : pdu_block("transport_decoder", settings), decoder_(std::in_place, options),
          processes_(processes),
          harq_megabytes_(require_range("harq_megabytes", harq_megabytes, 1, 1'000'000))
    {
    }

    void set_options(const DecoderOptions& options) override
    {
        options_.give(TransportDecoder(options).options());
    }

private:
    HarqBuffer* harq_for(const Pdu& pdu)
    {
        const auto number = pdu.integer("process");
        if (!number)
            return nullptr;
        HarqBuffer& buffer = processes_.select(*number, pdu.integer("ndi"));
        if (pdu.flag("new_data"))
            buffer.reset();
        return &buffer;
    }

    void read(Decoding& job) const
    {
        const Pdu& pdu = job.pdu;
        const int g = length_within(pdu, "LLRs", TransportBlock::max_g);
        job.llr = pdu.llrs(job.converted);
        if (const int stated = *pdu.integer("g", g); stated != g)
            refuse("g=", stated, " is not allowed: the PDU holds ", g, " LLRs");
        const auto a = pdu.integer("a", settings_.a);
        job.has_size = a.has_value();
        if (a)
            job.sizes = {block_for(pdu, settings_, *a, g)};
        else
            find_sizes(job, g);
        job.rv = *pdu.integer("rv", settings_.rv);
        job.c_init = pdu.integer("c_init", settings_.c_init);
    }

    void find_sizes(Decoding& job, int g) const
    {
        const TransportBlock like = block_for(job.pdu, settings_, 1, std::nullopt);
        const int unit = settings_.packed ? 8 : 1;
        job.sizes = blocks_of_length(like, unit, g, g);
        // A modem that carries bytes adds up to 7 bits.
        job.shorter = blocks_of_length(like, unit, g % 8 == 0 ? g - 7 : g, g - 1);
        if (job.sizes.empty())
            job.sizes.swap(job.shorter);
        if (job.sizes.empty())
            refuse("a is missing, and no payload gives ", g, " LLRs at rate=", like.rate(),
                   " and qm=", like.qm(), ": set those as in the encoder, or give a");
    }

    void try_shorter(Decoding& job)
    {
        if (job.result.ok || job.shorter.empty())
            return;
        TransportResult second = decoder_->decode_any_of(job.shorter, job.llr, job.rv, job.c_init);
        if (second.ok)
            job.result = std::move(second);
    }

    void publish(Decoding& job)
    {
        if (!job.refusal.empty())
            return job.pdu.publish_failure(*this, job.refusal);
        const TransportResult& result = job.result;
        if (!warned_of_hard_bits_ && !result.ok && holds_only_bits(job.llr, job.sizes[0].g())) {
            warned_of_hard_bits_ = true;
            d_logger->warn("{:s}", hard_bits_advice(decoder_->options().positive_bit));
        }
        const size_t bits = result.bits.size();
        if (!job.has_size && result.ok)
            job.pdu.set("a", static_cast<int>(bits));
        job.pdu.publish_result(
            *this, result, settings_.packed ? packed_bytes(result.bits.data(), bits) : result.bits);
    }

    void process(Pdu& pdu) override
    {
        // First, so that new data empties the buffer even if the rest of its PDU is malformed.
        HarqBuffer* harq = harq_for(pdu);
        Decoding job(std::move(pdu));
        read(job);
        if (harq)
            processes_.require_room(*harq, job.sizes[0], harq_megabytes_);
        job.result = decoder_->decode_any_of(job.sizes, job.llr, job.rv, job.c_init, harq);
        if (!harq)
            try_shorter(job);
        publish(job);
    }

    /// Those at the front that have one size and no HARQ process. Any other goes by itself.
    std::deque<Decoding> batch_of(const Inbox::Messages& waiting) const
    {
        // The first of a batch is held until the last is decoded.
        constexpr size_t most_llrs = 1 << 20;
        std::deque<Decoding> batch;
        size_t llrs = 0;
        try {
            for (const pmt::pmt_t& message : waiting) {
                Decoding job{Pdu(message)};
                llrs += job.pdu.length();
                if (llrs > most_llrs || job.pdu.integer("process"))
                    break;
                read(job);
                if (job.sizes.size() > 1)
                    break;
                batch.push_back(std::move(job));
            }
        } catch (const std::exception&) {
            // A malformed one gets its reason when its turn comes.
            return batch;
        }
        return batch;
    }

    void decode_alike(const std::vector<Decoding*>& jobs)
    {
        const TransportBlock& size = jobs[0]->sizes[0];
        const size_t count = jobs.size(), a = size.a(), code_blocks = size.code_blocks();
        std::vector<const float*> llrs(count);
        std::transform(jobs.begin(), jobs.end(), llrs.begin(), [](auto* job) { return job->llr; });
        std::vector<uint8_t> bits(count * a);
        const auto ok = std::make_unique<bool[]>(count);
        std::vector<FrameStatus> status(count * code_blocks);
        decoder_->decode_many(size, llrs.data(), count, {bits.data(), ok.get(), status.data()},
                              jobs[0]->rv, jobs[0]->c_init);
        for (size_t i = 0; i < count; ++i) {
            TransportResult& result = jobs[i]->result;
            result.ok = ok[i];
            result.bits.assign(&bits[i * a], &bits[i * a] + a);
            result.code_blocks.assign(&status[i * code_blocks],
                                      &status[i * code_blocks] + code_blocks);
        }
    }

    /// Nothing is published before all is decoded, since an interruption starts the batch anew.
    size_t handle(const Inbox::Messages& waiting) override
    {
        if (const auto options = options_.take())
            decoder_.emplace(*options);
        if (waiting.size() == 1)
            return pdu_block::handle(waiting);
        std::deque<Decoding> batch = batch_of(waiting);
        if (batch.empty())
            return pdu_block::handle(waiting);
        std::map<decltype(batch[0].format()), std::vector<Decoding*>> by_format;
        for (Decoding& job : batch)
            by_format[job.format()].push_back(&job);
        for (const auto& alike : by_format)
            noting_refusal(alike.second, [&] { decode_alike(alike.second); });
        for (Decoding& job : batch)
            if (job.refusal.empty() && !job.result.ok)
                noting_refusal({&job}, [&] { try_shorter(job); });
        for (Decoding& job : batch)
            publish(job);
        return batch.size();
    }

    template <typename Step>
    static void noting_refusal(const std::vector<Decoding*>& jobs, Step step)
    {
        try {
            step();
        } catch (const std::exception& error) {
            for (Decoding* job : jobs)
                job->refusal = error.what();
        }
    }

    std::optional<TransportDecoder> decoder_;
    Handover<DecoderOptions> options_;
    HarqProcesses processes_;
    const int harq_megabytes_;
    bool warned_of_hard_bits_ = false;
};

} // namespace

transport_encoder::sptr transport_encoder::make(const PduSettings& settings)
{
    return gnuradio::make_block_sptr<transport_encoder_impl>(settings);
}

transport_decoder::sptr transport_decoder::make(const PduSettings& settings,
                                                const DecoderOptions& options, int processes,
                                                int harq_megabytes)
{
    return gnuradio::make_block_sptr<transport_decoder_impl>(settings, options, processes,
                                                             harq_megabytes);
}

} // namespace gr::nr_ldpc
