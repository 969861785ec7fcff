#include "codec/frame_decoder.h"

#include "base/require.h"
#include "codec/exact_engine.h"
#include "codec/option_table.h"
#include "codec/quantised_engine.h"
#include "codec/rescue.h"
#include "matrix/matrix.h"
#include "policy/speed.h"

#include <numeric>

namespace gr::nr_ldpc
{
namespace
{

/// The way of a frame: LLRs, channel values, plan, engine, results, and if need be rescue.
template <typename Engine>
class Pipeline final : public FrameDecoder
{
public:
    using Value = typename Engine::Value;

    Pipeline(FrameFormat format, const Settings& settings)
        : stages_(std::move(format), settings), channels_(stages_.format.graph.bits()),
          posteriors_(stages_.format.graph.bits())
    {
    }

    size_t batch_size() const override
    {
        return stages_.planner.has_fixed_plans() ? stages_.engine.batch_size() : 1;
    }
    void decode(FrameList<float> frames, const DecoderOutput& output) override
    {
        run(frames, output);
    }
    void decode(FrameList<int8_t> frames, const DecoderOutput& output) override
    {
        run(frames, output);
    }

private:
    struct Slot : Attempt<Value> {
        size_t frame;
        float factor;
        int place;
    };

    /// A frame holds a slot from its LLRs to its results. The one freed last is taken first, so
    /// that few are in use, and those stay in the cache.
    void make_slots(size_t frames, Keep keep)
    {
        const size_t for_batches = std::clamp<size_t>(
            (speed::waiting_kibibytes << 10) / channels_.bytes_each(), 128, 1024);
        const size_t count = std::min(frames, batch_size() > 1 ? for_batches : few_frames());
        stages_.values.prepare(channels_, count);
        posteriors_.grow_to(keep != Keep::nothing ? count : 0);
        slots_.resize(std::max(slots_.size(), count));
        free_.resize(count);
        std::iota(free_.rbegin(), free_.rend(), 0);
    }

    /// So many short frames share the cost of each call, and stay in the first cache.
    size_t few_frames() const
    {
        return std::clamp<size_t>(speed::llrs_at_once / stages_.format.placement.n, 1, most_frames);
    }

    template <typename In>
    void run(FrameList<In> frames, const DecoderOutput& output)
    {
        const Keep keep = output.extrinsic               ? Keep::all
                          : output.soft                  ? Keep::shared
                          : stages_.settings.retries > 0 ? Keep::unless_proven
                                                         : Keep::nothing;
        make_slots(frames.count, keep);
        // An exception may have left attempts behind.
        stages_.engine.forget();
        finished_.clear();
        const size_t few = few_frames();
        for (size_t first = 0, unpolled = 0; first < frames.count;) {
            const size_t count = std::min({few, frames.count - first, free_.size()});
            submit(frames, first, count, keep, output);
            first += count;
            if (first == frames.count || free_.empty())
                stages_.engine.flush(finished_);
            for (Attempt<Value>* attempt : finished_)
                finish(static_cast<Slot&>(*attempt), frames, output);
            finished_.clear();
            if (++unpolled % 64 == 0)
                Interruption::poll();
        }
    }

    template <typename In>
    Received<In> received(FrameList<In> frames, size_t index) const
    {
        return frames.list ? frames.list[index]
                           : Received<In>{frames.rows + index * stages_.format.placement.n};
    }

    template <typename In>
    const In* llr_of(Received<In> frame, size_t room)
    {
        if (!frame.scrambling)
            return frame.llr;
        return descrambled(frame, stages_.format.placement.n,
                           std::get<std::vector<In>>(descrambled_[room]));
    }

    template <typename In>
    void submit(FrameList<In> frames, size_t first, size_t count, Keep keep,
                const DecoderOutput& output)
    {
        std::array<const In*, most_frames> llr;
        std::array<Value*, most_frames> channels{};
        std::array<LlrScale, most_frames> scales;
        std::array<const Plan*, most_frames> plans;
        std::array<Attempt<Value>*, most_frames> attempts;
        const int* const places = &free_[free_.size() - count];
        for (size_t index = 0; index < count; ++index) {
            llr[index] = llr_of(received(frames, first + index), index);
            channels[index] = channels_[places[index]];
        }
        stages_.values.recover(llr.data(), count, stages_.settings.llr_scale, channels.data(),
                               scales.data());
        stages_.planner.choose(channels.data(), count, scales.data(), plans.data());
        const size_t k = stages_.format.graph.k;
        for (size_t index = 0, frame = first; index < count; ++index, ++frame) {
            const int place = places[index];
            attempts[index] =
                &(slots_[place] = {{channels[index], plans[index], output.bits + frame * k,
                                    keep != Keep::nothing ? posteriors_[place] : nullptr,
                                    output.traces ? output.traces + frame : nullptr, keep},
                                   frame,
                                   scales[index].factor,
                                   place});
        }
        free_.resize(free_.size() - count);
        stages_.engine.submit(attempts.data(), count, finished_);
    }

    template <typename In>
    void finish(Slot& slot, FrameList<In> frames, const DecoderOutput& output)
    {
        output.status[slot.frame] = slot.status;
        free_.push_back(slot.place);
        if (slot.is_proven && slot.keep < Keep::shared)
            return;
        const Received<In> frame = received(frames, slot.frame);
        const DecoderOutput own =
            from_frame(output, slot.frame, stages_.format.graph.k, stages_.format.placement.n);
        const Source<In, Value> source{llr_of(frame, 0), slot.factor, slot.channel};
        stages_.write(slot, source, own);
        if (slot.is_proven)
            return;
        if (!rescue_)
            rescue_.emplace(stages_);
        rescue_->run(frame.second_sum, slot, source, own);
    }

    Stages<Engine> stages_;
    std::optional<Rescue<Engine>> rescue_;
    Slots<Value> channels_, posteriors_;
    std::array<std::tuple<std::vector<float>, std::vector<int8_t>>, most_frames> descrambled_;
    std::vector<Slot> slots_;
    std::vector<int> free_;
    Attempts<Value> finished_;
};

} // namespace

const float* descrambled(Received<float> frame, size_t count, std::vector<float>& room)
{
    if (!frame.scrambling)
        return frame.llr;
    room.resize(count);
    llr_kernels().descramble(frame.llr, frame.scrambling, count, room.data());
    return room.data();
}

const int8_t* descrambled(Received<int8_t> frame, size_t count, std::vector<int8_t>& room)
{
    if (!frame.scrambling)
        return frame.llr;
    room.resize(count);
    std::transform(frame.llr, frame.llr + count, frame.scrambling, room.begin(),
                   [](int8_t llr, uint8_t flips) {
                       const auto mask = static_cast<int8_t>(-flips);
                       return static_cast<int8_t>((std::max<int8_t>(llr, -127) ^ mask) - mask);
                   });
    return room.data();
}

FrameFormat format_to_decode(const Code& code, const Settings& settings,
                             std::optional<Coverage> coverage)
{
    if (code.matrix())
        return code.matrix()->format;
    // The traces of `exact` number every edge of the standard's graph.
    const Filler filler =
        settings.arithmetic == Arithmetic::exact ? Filler::kept : Filler::left_out;
    return coverage ? format_of_sums(code, *coverage, filler) : format_of(code, filler);
}

std::unique_ptr<FrameDecoder> FrameDecoder::make(const Code& code, const Settings& settings,
                                                 std::optional<Coverage> coverage)
{
    if (settings.crc && code.k() <= settings.crc->length())
        refuse("a crc of ", settings.crc->length(), " bits is not allowed for k=", code.k(),
               ": k counts the CRC, so it must be above ", settings.crc->length());
    FrameFormat format = format_to_decode(code, settings, coverage);
    if (settings.arithmetic == Arithmetic::exact)
        return std::make_unique<Pipeline<ExactEngine>>(std::move(format), settings);
    return std::make_unique<Pipeline<QuantisedEngine>>(std::move(format), settings);
}

void require_fit(const Code& code, const DecoderOptions& options)
{
    FrameDecoder::make(code, Settings(validated(options, code)));
}

} // namespace gr::nr_ldpc
