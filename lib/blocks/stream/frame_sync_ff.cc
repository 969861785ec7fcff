#include <gnuradio/nr_ldpc/frame_sync.h>

#include "blocks/runtime/at_work.h"
#include "blocks/runtime/framing.h"
#include "blocks/runtime/stopping.h"
#include "framing/frame_sync.h"

#include <mutex>

namespace gr::nr_ldpc
{
namespace
{

class frame_sync_ff_impl final : public StreamBlock<frame_sync_ff>
{
public:
    frame_sync_ff_impl(const Code& code, Marking marking)
        : gr::block("nr_ldpc_frame_sync", io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(1, 1, sizeof(float))),
          code_(code), marking_(std::move(marking)), sync_(std::in_place, code_, marking_)
    {
        set_output_multiple(code.n());
        set_tag_propagation_policy(TPP_DONT);
        leave_room_for_output(*this, roomy_buffer);
    }

    SyncCounts counts() const override
    {
        const std::lock_guard lock(mutex_);
        return counts_;
    }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = sync_->frames().empty() && (!input().is_done() || has_ended_) ? 1 : 0;
    }

    int general_work(int room, gr_vector_int& waiting, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const AtWork at_work;
        if (sync_->frames().empty())
            take(static_cast<const float*>(inputs[0]), waiting[0]);
        int produced = 0;
        for (auto& frames = sync_->frames(); !frames.empty() && produced + code_.n() <= room;
             frames.pop_front(), produced += code_.n()) {
            const auto& [start, llr] = frames.front();
            std::copy(llr.begin(), llr.end(), static_cast<float*>(outputs[0]) + produced);
            move_tags(start, nitems_written(0) + produced);
        }
        if (sync_->frames().empty())
            drop_tags_before(sync_->undecided_from());
        return produced;
    }

private:
    void begin_stream() override
    {
        sync_.emplace(code_, marking_);
        tags_.clear();
        taken_ = 0;
        has_ended_ = false;
    }

    void take(const float* symbols, int count)
    {
        for (tag_t& tag : input().tags(count)) {
            tag.offset += taken_;
            tags_.push_back(tag);
        }
        sync_->append(symbols, count);
        taken_ += count;
        const bool is_last = input().ends_after(count);
        consume_each(count);
        has_ended_ = unless_stopped([&] { sync_->advance(is_last); }) && is_last;
        const SyncCounts& counts = sync_->counts();
        if (!has_warned_ && taken_ > 0 && counts.frames == 0 && !counts.is_locked &&
            (has_ended_ || counts.dropped_items > periods_before_warning * marking_.period())) {
            has_warned_ = true;
            d_logger->warn("no marker in the first {:d} symbols: check the marker, the code, and "
                           "that the symbols are soft and have a sign",
                           taken_);
        }
        const std::lock_guard lock(mutex_);
        counts_ = counts;
    }

    /// Those of the marker go to the first LLR.
    void move_tags(int64_t start, uint64_t output)
    {
        for (; !tags_.empty() && static_cast<int64_t>(tags_[0].offset) < start + code_.n();
             tags_.pop_front()) {
            const int64_t within = static_cast<int64_t>(tags_[0].offset) - start;
            tags_[0].offset = output + std::max<int64_t>(within, 0);
            if (within >= -static_cast<int64_t>(marking_.marker.size()))
                add_item_tag(0, tags_[0]);
        }
    }

    void drop_tags_before(int64_t place)
    {
        while (!tags_.empty() && static_cast<int64_t>(tags_[0].offset) < place)
            tags_.pop_front();
    }

    static constexpr uint64_t periods_before_warning = 1000;

    const Code code_;
    const Marking marking_;
    std::optional<FrameSync> sync_;
    std::deque<tag_t> tags_;
    uint64_t taken_ = 0;
    bool has_ended_ = false, has_warned_ = false;
    mutable std::mutex mutex_;
    SyncCounts counts_;
};

} // namespace

frame_sync_ff::sptr frame_sync_ff::make(const Code& code, const BitPattern& marker,
                                        const BitPattern& randomiser)
{
    return gnuradio::make_block_sptr<frame_sync_ff_impl>(code, Marking(code, marker, randomiser));
}

} // namespace gr::nr_ldpc
