#include "codec/frame_decoder.h"

#include "code/require.h"
#include "codec/exact_engine.h"
#include "codec/quantised_engine.h"
#include "codec/rescue.h"
#include "internal/helpers.h"
#include "matrix/matrix.h"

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
    /// Frames go through each stage in groups: large enough for every plan to fill its batches,
    /// and otherwise small enough to stay in the cache.
    size_t group_size(size_t frames) const
    {
        const size_t batch = batch_size(), bytes = batch > 1 ? 1536 << 10 : 96 << 10;
        const size_t most =
            round_up(std::min<size_t>(bytes / channels_.bytes_each() + 1, 1024), batch);
        return round_up(frames / (frames / most + 1) + 1, batch);
    }

    template <typename In>
    void run(FrameList<In> frames, const DecoderOutput& output)
    {
        const size_t k = stages_.format.graph.k, n = stages_.format.placement.n;
        const size_t group = group_size(frames.count);
        for (size_t first = 0; first < frames.count; first += group) {
            if (first > 0)
                Interruption::poll();
            const auto received = [&](size_t index) {
                return frames.list ? frames.list[first + index]
                                   : Received<In>{frames.rows + (first + index) * n};
            };
            run_group<In>(received, std::min(group, frames.count - first),
                          from_frame(output, first, k, n));
        }
    }

    template <typename In>
    const In* llr_of(Received<In> frame, size_t room)
    {
        if (!frame.scrambling)
            return frame.llr;
        return descrambled(frame, stages_.format.placement.n,
                           std::get<std::vector<In>>(descrambled_[room]));
    }

    template <typename In, typename ReceivedAt>
    void run_group(ReceivedAt received, size_t count, const DecoderOutput& output)
    {
        const Settings& settings = stages_.settings;
        const size_t k = stages_.format.graph.k, n = stages_.format.placement.n;
        const Keep keep = output.extrinsic       ? Keep::all
                          : output.soft          ? Keep::shared
                          : settings.retries > 0 ? Keep::unless_proven
                                                 : Keep::nothing;
        stages_.values.prepare(channels_, count);
        posteriors_.grow_to(keep != Keep::nothing ? count : 0);
        attempts_.resize(std::max(attempts_.size(), count));
        scales_.resize(attempts_.size());

        // A few short frames at a time share the cost of each call, and stay in the first cache.
        const size_t few = std::clamp<size_t>(12000 / n, 1, most_frames);
        for (size_t first = 0; first < count; first += few) {
            const size_t some = std::min(few, count - first);
            std::array<const In*, most_frames> rows;
            std::array<const Plan*, most_frames> plans;
            for (size_t index = 0; index < some; ++index)
                rows[index] = llr_of(received(first + index), index);
            stages_.values.recover(rows.data(), some, settings.llr_scale, channels_[first],
                                   channels_.pitch(), &scales_[first]);
            stages_.planner.choose(channels_[first], channels_.pitch(), some, &scales_[first],
                                   plans.data());
            for (size_t index = first; index < first + some; ++index)
                attempts_[index] = {channels_[index],
                                    plans[index - first],
                                    output.bits + index * k,
                                    keep != Keep::nothing ? posteriors_[index] : nullptr,
                                    output.traces ? output.traces + index : nullptr,
                                    keep};
        }
        stages_.engine.run(attempts_.data(), count);
        for (size_t index = 0; index < count; ++index) {
            Attempt<Value>& attempt = attempts_[index];
            output.status[index] = attempt.status;
            if (attempt.is_proven && keep < Keep::shared)
                continue;
            const auto frame = received(index);
            const DecoderOutput own = from_frame(output, index, k, n);
            const Source<In, Value> source{llr_of(frame, 0), scales_[index].factor,
                                           attempt.channel};
            stages_.write(attempt, source, own);
            if (attempt.is_proven)
                continue;
            if (!rescue_)
                rescue_.emplace(stages_);
            rescue_->run(frame.second_sum, attempt, source, own);
        }
    }

    Stages<Engine> stages_;
    std::optional<Rescue<Engine>> rescue_;
    Slots<Value> channels_, posteriors_;
    std::array<std::tuple<std::vector<float>, std::vector<int8_t>>, most_frames> descrambled_;
    std::vector<LlrScale> scales_;
    std::vector<Attempt<Value>> attempts_;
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

std::unique_ptr<FrameDecoder> FrameDecoder::make(const Code& code, const Settings& settings,
                                                 std::optional<Coverage> coverage)
{
    if (settings.crc && code.k() <= settings.crc->length())
        refuse("a crc of ", settings.crc->length(), " bits is not allowed for k=", code.k(),
               ": k counts the CRC, so it must be above ", settings.crc->length());
    // The traces of `exact` number every edge of the standard's graph.
    const bool is_exact = settings.arithmetic == Arithmetic::exact;
    const Filler filler = is_exact ? Filler::kept : Filler::left_out;
    FrameFormat format = code.matrix() ? code.matrix()->format
                         : coverage    ? format_of_sums(code, *coverage, filler)
                                       : format_of(code, filler);
    if (is_exact)
        return std::make_unique<Pipeline<ExactEngine>>(std::move(format), settings);
    return std::make_unique<Pipeline<QuantisedEngine>>(std::move(format), settings);
}

void require_fit(const Code& code, const DecoderOptions& options)
{
    FrameDecoder::make(code, Settings(validated(options)));
}

} // namespace gr::nr_ldpc
