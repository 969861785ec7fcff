#include <gnuradio/nr_ldpc/decoder_fb.h>

#include "blocks/framing.h"
#include "blocks/sign_hint.h"
#include "kernels/bits.h"

#include <atomic>
#include <mutex>

namespace gr::nr_ldpc
{
namespace
{

/// The most frames of one call: enough to fill lanes and threads, and to hide the scheduler's cost.
int batch_frames(const Code& code, int threads)
{
    constexpr int usual_llrs = 1 << 17, most_llrs = 1 << 23;
    const int frames = threads * std::clamp(usual_llrs / code.n(), 16, 256);
    return std::min(frames, most_llrs / std::max(code.n(), code.k()));
}

class decoder_fb_impl final : public LastingBuffer<decoder_fb>
{
public:
    decoder_fb_impl(const Code& code, const DecoderOptions& options, bool packed,
                    const std::string& frame_tag)
        : gr::block("nr_ldpc_decoder", io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(1, 1, 1)),
          code_(code), framing_{code.n(), frame_items("k", code.k(), packed)}, packed_(packed),
          frame_key_(optional_key(frame_tag)), decoder_(std::make_shared<Decoder>(code, options)),
          status_(batch_frames(code, options.threads)),
          unpacked_(packed ? status_.size() * code.k() : 0)
    {
        framing_.apply_to(*this);
        // Both buffers hold two batches. A block's only say in the size of its input buffer is the
        // rate that it declares, which nothing else reads here: we forecast and move tags
        // ourselves.
        set_relative_rate(framing_.output, status_.size() * framing_.input);
        set_min_output_buffer(0, 2 * status_.size() * framing_.output);
    }

    DecoderOptions options() const override { return current_decoder()->options(); }

    void set_options(const DecoderOptions& options) override
    {
        auto replacement = std::make_shared<Decoder>(code_, options);
        const std::lock_guard lock(decoder_mutex_);
        decoder_.swap(replacement);
    }

    uint64_t dropped_items() const override { return dropped_items_; }

    void forecast(int, gr_vector_int& required) override { required[0] = framing_.input; }

    int general_work(int room, gr_vector_int& waiting, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const auto* llr = static_cast<const float*>(inputs[0]);
        auto* output = static_cast<uint8_t*>(outputs[0]);
        const int n = framing_.input;
        const int most = std::min<int>(framing_.whole_frames(waiting[0], room), status_.size());
        get_tags_in_window(tags_, 0, 0, most * n);
        const int aligned = aligned_items(most * n);

        int frames = aligned / n;
        const int used = frames > 0 ? frames * n : aligned;
        if (frames == 0 && starts_on_frame_tag()) {
            completed_.assign(llr, llr + used);
            completed_.resize(n, 0);
            llr = completed_.data();
            frames = 1;
        }
        if (frames > 0)
            decode(llr, frames, output);
        else if (dropped_items_.fetch_add(used) == 0)
            d_logger->info("dropped {:d} LLRs in front of a frame tag; dropped_items() counts on",
                           used);
        move_tags(used, frames > 0);
        consume_each(used);
        return frames * framing_.output;
    }

private:
    std::shared_ptr<Decoder> current_decoder() const
    {
        const std::lock_guard lock(decoder_mutex_);
        return decoder_;
    }

    /// How many of the `items` come before a frame tag that is not at the start of a frame.
    int aligned_items(int items)
    {
        for (const tag_t& tag : tags_)
            if (tag.key == frame_key_ && (tag.offset - nitems_read(0)) % framing_.input != 0)
                return tag.offset - nitems_read(0);
        return items;
    }

    bool starts_on_frame_tag()
    {
        return std::any_of(tags_.begin(), tags_.end(), [&](const tag_t& tag) {
            return tag.key == frame_key_ && tag.offset == nitems_read(0);
        });
    }

    void decode(const float* llr, int frames, uint8_t* output)
    {
        const std::shared_ptr<Decoder> decoder = current_decoder();
        decoder->decode(llr, frames, {packed_ ? unpacked_.data() : output, status_.data()});
        if (packed_)
            bit_kernels().pack(unpacked_.data(), frames * code_.k(), output);

        const pmt::pmt_t source = alias_pmt();
        for (int frame = 0; frame < frames; ++frame) {
            const FrameStatus& status = status_[frame];
            const uint64_t offset = nitems_written(0) + frame * framing_.output;
            add_item_tag(0, offset, ok_key_, pmt::from_bool(status.ok), source);
            add_item_tag(0, offset, iterations_key_, pmt::from_long(status.iterations), source);
            sign_hint_.observe(*decoder, llr + frame * framing_.input, status.ok, *d_logger);
        }
    }

    /// The tags of dropped items go to the start of the next frame.
    void move_tags(int items, bool decoded)
    {
        for (tag_t& tag : tags_) {
            const uint64_t item = tag.offset - nitems_read(0);
            // An earlier decoder's verdicts would be taken for ours.
            if (item >= static_cast<uint64_t>(items) || tag.key == ok_key_ ||
                tag.key == iterations_key_)
                continue;
            tag.offset = nitems_written(0) + (decoded ? framing_.nearest_output(item) : 0);
            add_item_tag(0, tag);
        }
    }

    const Code code_;
    const Framing framing_;
    const bool packed_;
    const pmt::pmt_t frame_key_;
    const pmt::pmt_t ok_key_ = pmt::intern("ok"), iterations_key_ = pmt::intern("iterations");

    mutable std::mutex decoder_mutex_;
    std::shared_ptr<Decoder> decoder_;
    std::atomic<uint64_t> dropped_items_{0};

    std::vector<FrameStatus> status_;
    std::vector<uint8_t> unpacked_;
    std::vector<float> completed_;
    std::vector<tag_t> tags_;
    SignHint sign_hint_;
};

} // namespace

DecoderOptions decoder_fb::default_options()
{
    DecoderOptions options;
    options.llr_scale.reset();
    return options;
}

decoder_fb::sptr decoder_fb::make(const Code& code, const DecoderOptions& options, bool packed,
                                  const std::string& frame_tag)
{
    return gnuradio::make_block_sptr<decoder_fb_impl>(code, options, packed, frame_tag);
}

} // namespace gr::nr_ldpc
