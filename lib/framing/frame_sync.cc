#include "framing/frame_sync.h"

#include "base/interruption.h"
#include "matrix/matrix.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::nr_ldpc
{
namespace
{

// Fits are in standard deviations of their value on noise. benchmarks/errors/frame_sync.py
// measures what these numbers lose against perfect sync.

/// Of several markers together. Noise reaches this at two places in a billion.
constexpr float sure_fit = 6;
/// The markers for a lock must reach this on average, so that they seldom miss `sure_fit`.
constexpr float ample_fit = 8.5;
/// Of one marker, to be worth a decoding. Noise reaches this at one place in 100,000.
constexpr float promising_fit = 4.4F;
/// As a share of the usual fit: a marker that is where the lock expects it must have this.
constexpr float present_share = 0.6F;
/// In symbols. A marker must fit better than at any place this near.
constexpr int neighbourhood = 4;
constexpr int most_candidates = 4, most_misses = 4, most_markers_for_lock = 32;

// Evidence is in nats, as SlipTest gives it.

/// Against a frame that has a slip or a gap beside it.
constexpr double telling_evidence = 7;
/// How much better one of two readings of such a frame must be.
constexpr double clear_lead = 5;
/// Enough to look for a better place.
constexpr double faint_evidence = 1;

DecoderOptions reading_options()
{
    DecoderOptions options;
    options.schedule = "adaptive";
    options.iterations = 50;
    options.llr_scale.reset();
    return options;
}

/// The share of a BPSK symbol's energy that is signal, where the code just decodes.
double signal_share(const Code& code)
{
    const int needed = code.matrix() ? code.matrix()->format.graph.needed_information : 0;
    // At the capacity of a Gaussian channel. BPSK needs a little more, so this errs on the low
    // side.
    return 1 - std::exp2(-2.0 * std::max(needed, code.k()) / code.n());
}

} // namespace

FrameSync::FrameSync(const Code& code, Marking marking)
    : marking_(std::move(marking)), length_(static_cast<int>(marking_.marker.size())),
      period_(marking_.period()),
      usual_fit_(static_cast<float>(std::sqrt(length_ * signal_share(code)))),
      markers_for_lock_(static_cast<int>(std::clamp<double>(
          std::ceil(std::pow(ample_fit / usual_fit_, 2)), 2, most_markers_for_lock))),
      decoder_(code, reading_options()), slip_test_(code), search_(marking_.marker)
{
}

void FrameSync::append(const float* symbols, size_t count) { search_.append(symbols, count); }

FrameSync::Marker FrameSync::moved(Marker marker, int frames) const
{
    return {marker.place + int64_t{frames} * period_, marker.polarity};
}

bool FrameSync::is_present(Marker marker) const
{
    const float fit = marker.polarity * search_.fit(marker.place);
    if (fit < present_share * usual_fit_)
        return false;
    for (int offset = -neighbourhood; offset <= neighbourhood; ++offset)
        if (std::abs(search_.fit(marker.place + offset)) > fit)
            return false;
    return true;
}

/// In the period that starts at `from_`.
std::optional<FrameSync::Marker> FrameSync::find_marker()
{
    const float* const fits = search_.fits(from_, markers_for_lock_ * period_);
    // Near the end of the stream there are fewer.
    const auto rows = static_cast<int>(
        std::clamp<int64_t>((search_.end() - from_) / period_, 2, markers_for_lock_));
    const float sure_sum = sure_fit * std::sqrt(static_cast<float>(rows));
    std::vector<std::pair<float, Marker>> candidates;
    for (int offset = 0; offset < period_; ++offset) {
        const float polarity = fits[offset] < 0 ? -1 : 1;
        if (polarity * fits[offset] < std::min(present_share * usual_fit_, promising_fit))
            continue;
        float sum = 0;
        for (int row = 0; row < markers_for_lock_; ++row)
            sum += polarity * fits[row * period_ + offset];
        const Marker marker{from_ + offset, polarity};
        if ((sum >= sure_sum || polarity * fits[offset] >= promising_fit) && is_present(marker))
            candidates.emplace_back(std::max(sum / sure_sum, polarity * fits[offset] / ample_fit),
                                    marker);
    }
    std::stable_sort(candidates.begin(), candidates.end(),
                     [](const auto& one, const auto& other) { return one.first > other.first; });
    candidates.resize(std::min<size_t>(candidates.size(), most_candidates));
    // A frame that decodes tells a lone marker from noise, and the marker from a copy in the data.
    std::optional<Marker> first_read;
    for (const auto& [strength, marker] : candidates)
        if ((!first_read || marker.place < first_read->place) && read(marker))
            first_read = marker;
    if (first_read || candidates.empty() || candidates[0].first < 1)
        return first_read;
    return candidates[0].second;
}

std::vector<float> FrameSync::llrs_behind(Marker marker) const
{
    std::vector<float> llr(marking_.randomiser.size());
    const int64_t start = marker.place + length_;
    const int64_t first = std::max<int64_t>(search_.begin() - start, 0);
    const int64_t end = std::min<int64_t>(search_.end() - start, period_ - length_);
    if (first < end)
        std::transform(search_.symbols_at(start + first),
                       search_.symbols_at(start + first) + (end - first),
                       marking_.randomiser.begin() + first, llr.begin() + first,
                       [sign = marker.polarity](float symbol, uint8_t flips) {
                           return symbol * sign * static_cast<float>(1 - 2 * flips);
                       });
    return llr;
}

std::optional<FrameSync::Reading> FrameSync::read(Marker marker)
{
    const std::vector<float> llr = llrs_behind(marker);
    std::vector<uint8_t> message(decoder_.code().k());
    FrameStatus status;
    decoder_.decode(llr.data(), 1, {message.data(), &status});
    if (!status.ok)
        return {};
    slip_test_.compare(llr.data(), message.data(), 1);
    // A change may also lie within a marker: in the end of the frame's own, or the start of the
    // next.
    std::vector<int8_t> before = agreement_with(marker);
    std::reverse(before.begin(), before.end());
    return Reading{
        marker, message, slip_test_.evidence_of_slip(),
        std::max(slip_test_.evidence_of_foreign_end(true),
                 slip_test_.evidence_of_foreign_start(before)),
        std::max(slip_test_.evidence_of_foreign_end(false),
                 slip_test_.evidence_of_foreign_start(agreement_with(moved(marker, 1))))};
}

std::vector<int8_t> FrameSync::agreement_with(Marker marker) const
{
    std::vector<int8_t> agreement;
    for (int index = 0; index < length_; ++index) {
        const int64_t place = marker.place + index;
        const bool is_held = place >= search_.begin() && place < search_.end();
        const float value = is_held ? marker.polarity * *search_.symbols_at(place) : 0;
        const int sign = (value > 0) - (value < 0);
        agreement.push_back(static_cast<int8_t>(marking_.marker[index] != 0 ? sign : -sign));
    }
    return agreement;
}

/// For a frame between markers that are too short to rule out a small slip. If it has one, the
/// frame decodes at a neighbouring place too, and fits better there.
bool FrameSync::has_better_neighbour(Marker marker)
{
    const std::optional<Reading> here = read(marker);
    if (!here || here->slip < faint_evidence)
        return false;
    for (const int offset : {-1, 1, -2, 2, -3, 3})
        if (const auto other = read({marker.place + offset, marker.polarity});
            other && other->slip < here->slip && other->message != here->message)
            return true;
    return here->slip > 2 * telling_evidence;
}

/// For a frame whose start is one place by the markers before it, and another by those behind it.
/// The stream changed somewhere between, and most of the frame lies on one side of that.
std::optional<FrameSync::Marker> FrameSync::true_start(Marker leading,
                                                       std::optional<Marker> trailing)
{
    std::optional<Reading> early = read(leading), late = trailing ? read(*trailing) : std::nullopt;
    const bool is_same = early && late && early->message == late->message;
    // Without a trailing marker, a damaged start is no sign of a slip.
    if (early && trailing && !is_same &&
        std::max(early->slip, early->foreign_start) > telling_evidence)
        early.reset();
    if (late && std::max(late->slip, late->foreign_end) > telling_evidence)
        late.reset();
    if (!early || !late || is_same) {
        const std::optional<Marker> only = early ? leading : late ? trailing : std::nullopt;
        return only && !has_better_neighbour(*only) ? only : std::nullopt;
    }
    const double lead = late->slip + late->foreign_end - early->slip - early->foreign_start;
    // Where the inverse of a codeword is one too, a change of polarity between two frames leaves
    // two perfect readings. It is far likelier there than right behind a marker.
    if (lead > clear_lead || (leading.place == trailing->place && lead > -clear_lead))
        return leading;
    return lead < -clear_lead ? trailing : std::nullopt;
}

void FrameSync::pass_on(Marker marker, bool is_erased)
{
    Frame& frame = frames_.emplace_back(Frame{marker.place + length_, llrs_behind(marker)});
    if (is_erased)
        std::fill(frame.llr.begin(), frame.llr.end(), 0.0F);
    ++counts_.frames;
    counts_.erased_frames += is_erased;
    counts_.dropped_items += std::max<int64_t>(marker.place - covered_, 0);
    covered_ = marker.place + period_;
}

/// Passes on the frames since the last marker, when the next is out of step or never came.
void FrameSync::settle(std::optional<Marker> next)
{
    const int64_t span = (next ? next->place : search_.end()) - last_->place;
    const auto count =
        static_cast<int>(std::clamp<int64_t>((span + period_ / 2) / period_, 1, misses_ + 1));
    // After a small slip, no frame has gone missing.
    const bool is_unbroken = next && std::abs(span - int64_t{count} * period_) <= length_;
    std::vector<std::optional<Marker>> starts(count);
    for (int frame = 0; frame < count; ++frame)
        starts[frame] = true_start(moved(*last_, frame),
                                   next ? std::optional(moved(*next, frame - count)) : next);
    for (int frame = 0; frame < count; ++frame)
        if (starts[frame] || frame == 0 || is_unbroken)
            pass_on(starts[frame].value_or(moved(*last_, frame)), !starts[frame]);
    counts_.slips += next.has_value();
    last_ = next;
    misses_ = 0;
}

/// False if it needs more symbols.
bool FrameSync::step()
{
    if (last_) {
        const Marker expected = moved(*last_, misses_ + 1);
        if (!has_arrived(expected.place + length_ + neighbourhood))
            return false;
        if (is_present(expected)) {
            const bool is_sure = expected.polarity * search_.fit(expected.place) >= promising_fit;
            std::vector<bool> has_slipped(misses_ + 1);
            for (int frame = 0; !is_sure && frame <= misses_; ++frame)
                has_slipped[frame] = has_better_neighbour(moved(*last_, frame));
            for (int frame = 0; frame <= misses_; ++frame)
                pass_on(moved(*last_, frame), has_slipped[frame]);
            counts_.missed_markers += std::exchange(misses_, 0);
            last_ = expected;
            return true;
        }
        // This period reaches a marker that is a little late, and one that is very early.
        from_ = moved(*last_, misses_).place + std::min(period_ / 2, 2 * length_);
    }
    if (!has_arrived(from_ + int64_t{markers_for_lock_} * period_ + length_ + neighbourhood))
        return false;
    if (!last_ && from_ + period_ / 2 > search_.end())
        return false;
    const std::optional<Marker> found = find_marker();
    if (!last_)
        last_ = found;
    else if (found || misses_ >= std::max(most_misses, markers_for_lock_))
        settle(found);
    else
        ++misses_;
    from_ += period_;
    return true;
}

void FrameSync::advance(bool has_ended)
{
    has_ended_ = has_ended;
    while (step()) {
        counts_.is_locked = last_.has_value();
        counts_.is_inverted = last_ && last_->polarity < 0;
        search_.forget_before(undecided_from() - period_);
        Interruption::poll();
    }
    const int64_t decided = has_ended ? search_.end() : undecided_from();
    counts_.dropped_items += std::max<int64_t>(decided - covered_, 0);
    covered_ = std::max(covered_, decided);
}

} // namespace gr::nr_ldpc
