#include <gnuradio/nr_ldpc/decoder_fb.h>

#include "blocks/hints/input_hints.h"
#include "blocks/runtime/at_work.h"
#include "blocks/runtime/framing.h"
#include "blocks/runtime/packet_stage.h"
#include "blocks/runtime/stopping.h"
#include "blocks/stream/verdicts.h"
#include "framing/slip_test.h"
#include "transport/packet_codec.h"
#include "transport/packing.h"

#include <atomic>
#include <climits>
#include <mutex>

namespace gr::nr_ldpc
{
namespace
{

/// The most frames of one call: enough to fill lanes and threads, and to hide the scheduler's cost.
int batch_frames(const Code& code, int threads)
{
    constexpr int most_llrs = 1 << 23, longest_in_lanes = 1 << 13;
    const int usual_llrs = code.n() <= longest_in_lanes ? 1 << 19 : 1 << 17;
    const int frames = threads * std::clamp(usual_llrs / code.n(), 16, 512);
    return std::min(frames, most_llrs / std::max(code.n(), code.k()));
}

struct DecoderPorts {
    bool packed;
    std::string frame_tag, length_tag, tags;
    /// LLRs in an input item.
    int width;
};

template <typename Llr>
class decoder_block final : public StreamBlock<decoder_fb>
{
public:
    decoder_block(const Code& code, const DecoderOptions& options, const DecoderPorts& ports)
        : gr::block("nr_ldpc_decoder", io_signature::make(1, 1, ports.width * sizeof(Llr)),
                    io_signature::make(0, 1, 1)),
          code_(code), framing_{code.n() / ports.width, frame_items("k", code.k(), ports.packed)},
          packed_(ports.packed), width_(ports.width), frame_key_(optional_key(ports.frame_tag)),
          verdicts_(*this, ports.tags), decoder_(std::make_shared<PacketDecoder>(code, options)),
          status_(batch_frames(code, options.threads)),
          unpacked_(packed_ ? status_.size() * code.k() : 0)
    {
        if (!ports.length_tag.empty())
            packets_.emplace(*this, input(), *d_logger, ports.length_tag,
                             [this](Packet& llrs, int64_t announced, Packet& bits) {
                                 decode_packet(llrs, announced * width_, bits);
                             });
        declare_rates();
        // Both buffers hold two batches, or a long packet.
        if (packets_)
            leave_room_for_output(*this, roomy_packet);
        else
            set_min_output_buffer(0, 2 * status_.size() * framing_.output);
    }

    bool check_topology(int inputs, int outputs) override
    {
        has_stream_ = outputs > 0;
        declare_rates();
        return StreamBlock::check_topology(inputs, outputs);
    }

    DecoderOptions options() const override { return current_decoder()->frame_decoder().options(); }

    void set_options(const DecoderOptions& options) override
    {
        auto replacement = std::make_shared<PacketDecoder>(code_, options);
        const std::lock_guard lock(decoder_mutex_);
        decoder_.swap(replacement);
    }

    uint64_t dropped_items() const override
    {
        return packets_ ? packets_->dropped_items() * width_ : dropped_items_.load();
    }

    uint64_t leftover_items() const override { return end_.leftover(); }

    std::string error() const override
    {
        const std::lock_guard lock(decoder_mutex_);
        return error_;
    }

    WorkCounts work_counts() const override
    {
        const std::lock_guard lock(decoder_mutex_);
        return work_counts_;
    }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = packets_ ? packets_->items_required()
                               : StreamEnd::items_required(input(), framing_.input);
    }

    int general_work(int room, gr_vector_int& waiting, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const AtWork at_work;
        auto* const output = has_stream_ ? static_cast<uint8_t*>(outputs[0]) : nullptr;
        if (packets_)
            return packets_->work(room, waiting[0], inputs[0], output);
        if (waiting[0] >= framing_.input)
            return decode_stream(static_cast<const Llr*>(inputs[0]),
                                 framing_.whole_frames(waiting[0], output ? room : INT_MAX),
                                 output);
        if (!end_.is_reached(input(), waiting[0]))
            return 0;
        d_logger->warn("the stream ended inside a frame: {:d} of its {:d} LLRs are left over",
                       waiting[0], framing_.input);
        return WORK_DONE;
    }

private:
    void declare_rates()
    {
        if (!packets_)
            framing_.apply_to(*this);
        leave_room_for_input(*this, packets_ ? roomy_packet / width_ + 1
                                             : static_cast<long>(status_.size()) * framing_.input);
    }

    void begin_stream() override
    {
        // The buffers have their sizes now. By the rates, a sink would wait for a whole batch.
        if (!has_stream_) {
            if (!verdicts_.has_listeners())
                d_logger->warn("neither its stream nor its port ok is connected: all is dropped");
            set_output_multiple(1);
            set_relative_rate(1, 1);
            unpacked_.resize(status_.size() * code_.k());
        }
        if (frame_key_)
            guard_.emplace(code_);
        announcement_ = verdicts_.announcement();
        end_.reset();
        if (packets_)
            packets_->reset();
        const std::lock_guard lock(decoder_mutex_);
        error_.clear();
    }

    std::shared_ptr<PacketDecoder> current_decoder() const
    {
        const std::lock_guard lock(decoder_mutex_);
        return decoder_;
    }

    int decode_stream(const Llr* llr, int waiting_frames, uint8_t* output)
    {
        const int length = framing_.input;
        const int offered = std::min<int>(waiting_frames, status_.size()) * length;
        std::vector<tag_t>& tags = input().tags(offered);
        const auto starts_frame = [&](const tag_t& tag) { return tag.key == frame_key_; };
        const auto early = std::find_if(tags.begin(), tags.end(), [&](const tag_t& tag) {
            return starts_frame(tag) && tag.offset % length != 0;
        });
        const int aligned = early == tags.end() ? offered : static_cast<int>(early->offset);

        int frames = aligned / length;
        const int used = frames > 0 ? frames * length : aligned;
        if (frames == 0 && std::any_of(tags.begin(), early, starts_frame)) {
            completed_.assign(llr, llr + used);
            completed_.resize(length, 0);
            llr = completed_.data();
            frames = 1;
        }
        if (frames == 0 && guard_)
            guard_->note_gap();
        if (frames == 0 && dropped_items_.fetch_add(used) == 0)
            d_logger->info("dropped {:d} LLRs in front of a frame tag; dropped_items() counts on",
                           used);
        try {
            if (frames > 0 && !unless_stopped([&] { decode_frames(llr, frames, tags, output); }))
                return 0;
        } catch (const std::invalid_argument& error) {
            // An exception would hang the flowgraph.
            d_logger->error("{:s}. The stream ends here", error.what());
            const std::lock_guard lock(decoder_mutex_);
            error_ = error.what();
            return WORK_DONE;
        }

        // The tags of dropped items go to the start of the next frame.
        for (tag_t& tag : tags)
            if (tag.offset < static_cast<uint64_t>(used) && output &&
                !verdicts_.is_verdict(tag, false)) {
                tag.offset =
                    nitems_written(0) + (frames > 0 ? framing_.nearest_output(tag.offset) : 0);
                add_item_tag(0, tag);
            }
        consume_each(used);
        return output ? frames * framing_.output : 0;
    }

    void decode_frames(const Llr* llr, int frames, const std::vector<tag_t>& tags, uint8_t* output)
    {
        const std::shared_ptr<PacketDecoder> held = current_decoder();
        Decoder& decoder = held->frame_decoder();
        const size_t k = code_.k();
        uint8_t* const bits = packed_ || !output ? unpacked_.data() : output;
        decoder.decode(llr, frames, {bits, status_.data()});
        hints_.observe(decoder.options(), llr, int64_t{frames} * code_.n(), bits, status_.data(),
                       frames, *d_logger);
        if (guard_)
            guard_starts(llr, frames, tags, bits, decoder.options().positive_bit);
        count_work(status_.data(), frames);
        for (int frame = 0, count = verdicts_.has_listeners() ? frames : 0; frame < count; ++frame)
            verdicts_.publish(bits + frame * k, k, &status_[frame], 1);
        if (!output)
            return;
        if (packed_)
            bit_kernels().pack(bits, frames * k, output);

        uint64_t offset = nitems_written(0);
        const auto add = [&, source = alias_pmt()](tag_t& tag) {
            tag.offset = offset;
            if (tag.srcid != source)
                tag.srcid = source;
            add_item_tag(0, tag);
        };
        if (std::optional<tag_t> first = std::exchange(announcement_, {}))
            add(*first);
        const bool has_retries = decoder.options().retries + decoder.options().osd > 0;
        for (int frame = 0; frame < frames; ++frame, offset += framing_.output)
            verdicts_.for_each_tag(status_[frame], has_retries, add);
    }

    void guard_starts(const Llr* llr, int frames, const std::vector<tag_t>& tags,
                      const uint8_t* bits, int positive_bit)
    {
        auto tag = tags.begin();
        for (int frame = 0; frame < frames; ++frame, llr += code_.n(), bits += code_.k()) {
            bool is_tagged = false;
            for (; tag != tags.end() && static_cast<int>(tag->offset) <= frame * framing_.input;
                 ++tag)
                is_tagged |= tag->key == frame_key_;
            bool& ok = status_[frame].ok;
            ok = guard_->passes(is_tagged, ok, llr, bits, positive_bit);
        }
    }

    void decode_packet(Packet& packet, int64_t announced, Packet& output)
    {
        const std::shared_ptr<PacketDecoder> decoder = current_decoder();
        const int unit = packed_ ? 8 : 1;
        const std::vector<int64_t> lengths = decoder->format().lengths_for(announced, unit);
        if (lengths.empty() || announced > max_packet_items)
            refuse("no packet is sent as ", announced, " LLRs");
        const auto* given = reinterpret_cast<const Llr*>(packet.bytes.data());
        const std::vector<float> llr(given, given + packet.bytes.size() / sizeof(Llr));
        const auto count = static_cast<int64_t>(llr.size());
        const DecodedPacket& decoded = decoder->decode(llr.data(), count, lengths);
        const auto bits = static_cast<int64_t>(decoded.bits.size());
        if (decoder->format().is_whole_frames(bits))
            hints_.observe(decoder->frame_decoder().options(), llr.data(), count,
                           decoded.bits.data(), decoded.frames.data(), bits / code_.k(), *d_logger);

        output.bytes = packed_ ? packed_bytes(decoded.bits.data(), bits) : decoded.bits;
        uint64_t offset = 0;
        const auto add = [&, source = alias_pmt()](tag_t tag) {
            tag.offset = offset;
            tag.srcid = source;
            output.tags.push_back(std::move(tag));
        };
        const int64_t frames = decoder->format().frame_count(bits);
        count_work(decoded.frames.data(), frames);
        if (verdicts_.has_listeners())
            verdicts_.publish(decoded.bits.data(), bits, decoded.frames.data(), frames);
        if (const std::optional<tag_t> first = std::exchange(announcement_, {}))
            add(*first);
        verdicts_.for_packet_tag(decoded.ok(), add);
        for (int64_t frame = 0; frame < frames; ++frame) {
            offset = decoder->format().frame(bits, frame).first_bit / unit;
            verdicts_.for_each_tag(decoded.frames[frame],
                                   decoder->frame_decoder().options().retries +
                                           decoder->frame_decoder().options().osd >
                                       0,
                                   add);
        }
        const auto is_verdict = [&](const tag_t& old) { return verdicts_.is_verdict(old, true); };
        packet.tags.erase(std::remove_if(packet.tags.begin(), packet.tags.end(), is_verdict),
                          packet.tags.end());
    }

    void count_work(const FrameStatus* status, int64_t frames)
    {
        WorkCounts counts = work_counts();
        counts.frames += frames;
        for (int64_t frame = 0; frame < frames; ++frame) {
            const double work = status[frame].work;
            counts.work += work;
            counts.squared_work += work * work;
            counts.iterations += status[frame].iterations;
        }
        const std::lock_guard lock(decoder_mutex_);
        work_counts_ = counts;
    }

    const Code code_;
    const Framing framing_;
    const bool packed_;
    const int width_;
    const pmt::pmt_t frame_key_;
    Verdicts verdicts_;
    std::optional<tag_t> announcement_;
    /// Without it, the frames leave only as PDUs.
    bool has_stream_ = true;

    mutable std::mutex decoder_mutex_;
    std::shared_ptr<PacketDecoder> decoder_;
    WorkCounts work_counts_;
    std::string error_;
    std::atomic<uint64_t> dropped_items_{0};

    std::vector<FrameStatus> status_;
    std::vector<uint8_t> unpacked_;
    std::vector<Llr> completed_;
    std::optional<PacketStage> packets_;
    std::optional<StartGuard> guard_;
    StreamEnd end_;
    InputHints hints_{code_};
};

} // namespace

DecoderOptions decoder_fb::default_options()
{
    DecoderOptions options;
    options.llr_scale.reset();
    return options;
}

decoder_fb::sptr decoder_fb::make(const Code& code, const DecoderOptions& options, bool packed,
                                  const std::string& frame_tag, const std::string& length_tag,
                                  const std::string& input_type, bool vector_input,
                                  const std::string& tags)
{
    if (!frame_tag.empty() && !length_tag.empty())
        refuse("frame_tag='", frame_tag, "' is not allowed beside length_tag, which also realigns");
    const DecoderPorts ports{packed, frame_tag, length_tag, tags, vector_input ? code.n() : 1};
    if (require_choice("input_type", input_type, {"float", "int8"}) == "int8")
        return gnuradio::make_block_sptr<decoder_block<int8_t>>(code, options, ports);
    return gnuradio::make_block_sptr<decoder_block<float>>(code, options, ports);
}

} // namespace gr::nr_ldpc
