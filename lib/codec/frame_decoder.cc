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
///
/// Frames take the first stages in chunks. Each then waits here, in its slot, until the engine has
/// as many of its plan as it wants, or the call ends.
template <typename Engine>
class Pipeline final : public FrameDecoder
{
public:
    using Value = typename Engine::Value;

    Pipeline(FrameFormat format, const Settings& settings)
        : stages_(std::move(format), settings), frames_(stages_.format.graph),
          waiting_(stages_.planner.plans().size()),
          chunk_(
              std::clamp<size_t>(speed::llrs_at_once / stages_.format.placement.n, 1, most_frames)),
          descrambled_(chunk_)
    {
        for (size_t plan = 0; plan < waiting_.size(); ++plan)
            waiting_[plan].fresh.plan = waiting_[plan].late.plan = &stages_.planner.plans()[plan];
    }

    size_t batch_size() const override
    {
        return stages_.planner.has_fixed_plans() ? stages_.engine.batch_size() : 1;
    }
    void decode(FrameList<float> given, const DecoderOutput& output) override
    {
        run(given, output);
    }
    void decode(FrameList<int8_t> given, const DecoderOutput& output) override
    {
        run(given, output);
    }

private:
    struct Waiting {
        /// Stragglers wait apart, or they would straggle in one batch after another.
        Attempts fresh, late;
        /// 0 until a frame of this call has the plan.
        size_t wanted = 0;
    };

    void begin_call(size_t count, const DecoderOutput& output)
    {
        frames_.output = output;
        frames_.keep = output.extrinsic               ? Keep::all
                       : output.soft                  ? Keep::shared
                       : stages_.settings.retries > 0 ? Keep::unless_proven
                                                      : Keep::nothing;
        const size_t for_batches = std::clamp<size_t>(
            (speed::waiting_kibibytes << 10) / frames_.channels.bytes_each(), 128, 1024);
        const size_t for_turns =
            (stages_.engine.attempts_wanted(frames_, *waiting_[0].fresh.plan) - 1) *
            speed::waiting_plans;
        const size_t slots = std::min(count, batch_size() > 1 ? for_batches : chunk_ + for_turns);
        stages_.values.prepare(frames_.channels, slots);
        frames_.posteriors.grow_to(frames_.keep != Keep::nothing ? slots : 0);
        frames_.numbers.resize(slots);
        factors_.resize(slots);
        free_.resize(free_count_ = slots);
        std::iota(free_.rbegin(), free_.rend(), 0);
        // An exception may have left frames behind.
        for (Waiting& one : waiting_)
            one.fresh.count = one.late.count = one.wanted = 0;
    }

    template <typename In>
    void run(FrameList<In> given, const DecoderOutput& output)
    {
        begin_call(given.count, output);
        for (size_t first = 0, chunks = 0; first < given.count;) {
            const size_t count = std::min({chunk_, given.count - first, free_count_});
            take_chunk(given, first, count);
            first += count;
            if (first == given.count || free_count_ == 0)
                for (Waiting& one : waiting_)
                    if (one.wanted > 0)
                        drain(given, one);
            if (++chunks % 64 == 0)
                Interruption::poll();
        }
    }

    template <typename In>
    Received<In> received(FrameList<In> given, size_t index) const
    {
        return given.list ? given.list[index]
                          : Received<In>{given.rows + index * stages_.format.placement.n};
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
    void take_chunk(FrameList<In> given, size_t first, size_t count)
    {
        enter(Stage::queue);
        std::array<const In*, most_frames> llr{};
        std::array<int, most_frames> slots;
        std::array<uint8_t, most_frames> plans;
        // The slots that were freed last are taken first, so that few are in use.
        std::copy_n(&free_[free_count_ -= count], count, slots.begin());
        for (size_t index = 0; index < count; ++index) {
            channels_[index] = frames_.channels[slots[index]];
            frames_.numbers[slots[index]] = first + index;
        }
        const size_t n = stages_.format.placement.n;
        for (size_t index = 0; index < count; ++index)
            llr[index] = given.list ? llr_of(given.list[first + index], index)
                                    : given.rows + (first + index) * n;
        enter(Stage::scale);
        std::array<Equivocation, most_frames> lacking;
        const bool is_graded =
            stages_.values.recover(llr.data(), count, stages_.settings.llr_scale, channels_.data(),
                                   scales_.data(), lacking.data());
        enter(Stage::plan);
        stages_.planner.choose(channels_.data(), count, scales_.data(), plans.data(),
                               is_graded ? lacking.data() : nullptr);
        enter(Stage::queue);
        for (size_t index = 0; index < count; ++index) {
            factors_[slots[index]] = scales_[index].factor;
            Waiting& one = waiting_[plans[index]];
            one.fresh.add(slots[index]);
            if (one.fresh.count >= one.wanted)
                run_if_ready(given, one);
        }
    }

    template <typename In>
    void run_if_ready(FrameList<In> given, Waiting& one)
    {
        if (one.wanted == 0)
            one.wanted = stages_.engine.attempts_wanted(frames_, *one.fresh.plan);
        if (one.fresh.count < one.wanted)
            return;
        for_each_lane(attempt(given, one.fresh, true), [&](int lane) {
            one.late.add(one.fresh.slots[lane]);
            if (one.late.count == one.wanted)
                attempt(given, one.late, false);
        });
    }

    template <typename In>
    void drain(FrameList<In> given, Waiting& one)
    {
        while (one.late.count > 0 && one.fresh.count < one.wanted)
            one.fresh.add(one.late.slots[--one.late.count]);
        for (Attempts* attempts : {&one.fresh, &one.late})
            if (attempts->count > 0)
                attempt(given, *attempts, false);
    }

    /// Empties `attempts`, but leaves its slots listed. Returns the lanes that must start again.
    template <typename In>
    Lanes attempt(FrameList<In> given, Attempts& attempts, bool may_leave)
    {
        const Lanes left = stages_.engine.run(frames_, attempts, may_leave);
        const Lanes finished = attempts.all() & ~left;
        for_each_lane(frames_.keep < Keep::shared ? finished & ~attempts.proven : finished,
                      [&](int lane) { finish(given, attempts, lane); });
        enter(Stage::queue);
        int* next = free_.data() + free_count_;
        for_each_lane(finished, [&](int lane) { *next++ = attempts.slots[lane]; });
        free_count_ = next - free_.data();
        attempts.count = 0;
        return left;
    }

    /// For a frame that needs more than the bits and the status, which the engine has written.
    template <typename In>
    void finish(FrameList<In> given, const Attempts& attempts, int lane)
    {
        const int slot = attempts.slots[lane];
        const Received<In> frame = received(given, frames_.numbers[slot]);
        const DecoderOutput own = from_frame(frames_.output, frames_.numbers[slot], frames_.k,
                                             stages_.format.placement.n);
        const Source<In> source{llr_of(frame, 0), factors_[slot]};
        stages_.write_llrs(frames_, slot, source, own);
        if ((attempts.proven >> lane & 1) != 0)
            return;
        enter(Stage::rescue);
        if (!rescue_)
            rescue_ = std::make_unique<Rescue<Engine>>(stages_);
        widened_.assign(source.llr, source.llr + stages_.format.placement.n);
        rescue_->run({&frames_, slot, attempts.plan, {widened_.data(), source.factor}},
                     frame.second_sum, own);
    }

    Stages<Engine> stages_;
    std::unique_ptr<Rescue<Engine>> rescue_;
    Frames<Value> frames_;
    /// By plan.
    std::vector<Waiting> waiting_;
    /// So many short frames share the cost of each stage, and stay in the first cache.
    const size_t chunk_;
    /// Of the chunk in progress.
    std::array<Value*, most_frames> channels_{};
    std::array<LlrScale, most_frames> scales_;
    std::vector<std::tuple<std::vector<float>, std::vector<int8_t>>> descrambled_;
    /// By slot.
    std::vector<float> factors_;
    std::vector<int> free_;
    size_t free_count_ = 0;
    std::vector<float> widened_;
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
