#include "blocks/hints/fault_search.h"

#include "base/interruption.h"
#include "base/require.h"
#include "blocks/hints/input_hints.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

/// To each side, every offset is tried up to this many LLRs, and whole symbols up to this many.
constexpr int near_llrs = 128, near_symbols = 64;
/// In bits of evidence: by how much a guess must beat the stream as given, and what makes it sure.
constexpr double least_gain = 6, certainty = 60;
/// Until then, the search takes no rest.
constexpr uint64_t eager_steps = 16;

} // namespace

FaultSearch::FaultSearch(const Code& code) : code_(code) {}

float* FaultSearch::next_frame()
{
    const int n = code_.n();
    frames_.resize(2 * static_cast<size_t>(n));
    std::copy_n(frames_.begin() + n, n, frames_.begin());
    frames_held_ = std::min(frames_held_ + 1, 2);
    return frames_.data() + n;
}

void FaultSearch::interrupt()
{
    frames_held_ = 0;
    next_offset_ = 0;
}

int FaultSearch::rest()
{
    constexpr int frames = 126;
    if (frames_held_ < 2 || guess_ || allowance_ > 0 || steps_ < eager_steps)
        return 0;
    frames_held_ = 0;
    return frames;
}

FrameProbe::Fit FaultSearch::fit(FrameProbe& probe, const Guess& guess)
{
    Interruption::poll();
    if (guess.fault == Fault::offset) {
        const FrameProbe::Fit found = probe.fit(frames_.data() + guess.offset);
        // Any steady level decodes to zeros, wherever it starts.
        return found.is_all_zero ? FrameProbe::Fit() : found;
    }
    changed_.assign(frames_.begin() + code_.n(), frames_.end());
    const auto [lowest, highest] = std::minmax_element(changed_.begin(), changed_.end());
    if (guess.fault == Fault::hard_bits && (*lowest < 0 || *lowest == *highest))
        return {};
    const float centre = guess.fault == Fault::hard_bits ? (*lowest + *highest) / 2 : 0;
    const float sign = guess.fault == Fault::hard_bits && positive_bit_ == 1 ? 1 : -1;
    for (float& value : changed_)
        value = sign * (value - centre);
    const FrameProbe::Fit found = probe.fit(changed_.data());
    // Hard bits with the other sign also decode to zeros.
    const bool has_erasures = std::count(changed_.begin(), changed_.end(), 0.0F) > code_.n() / 4;
    return found.is_all_zero && has_erasures ? FrameProbe::Fit() : found;
}

double FaultSearch::evidence_as_given(FrameProbe& probe, const Guess& guess)
{
    const bool is_earlier = guess.fault == Fault::offset && 2 * guess.offset < code_.n();
    return probe.fit(frames_.data() + (is_earlier ? 0 : code_.n())).evidence;
}

bool FaultSearch::adopt(FrameProbe& probe, Guess guess)
{
    const double evidence = fit(probe, guess).evidence;
    if (evidence < least_gain || evidence < evidence_as_given(probe, guess) + least_gain)
        return false;
    if (guess.fault == Fault::offset)
        climb(probe, guess, evidence);
    guess_ = guess;
    return true;
}

/// Offsets that are some symbols from the true one often decode too, but fit less well. So do those
/// that are whole turns of the circular buffer from it.
void FaultSearch::climb(FrameProbe& probe, Guess& guess, double evidence)
{
    constexpr int most_failures = 8;
    const int turn = code_.buffer_length() - code_.filler_bits();
    for (const int symbols : {1, -1, turn, -turn}) {
        Guess next = guess;
        for (int failures = 0; failures < most_failures;) {
            next.offset += symbols * code_.qm();
            if (next.offset <= 0 || next.offset >= code_.n())
                break;
            const double found = fit(probe, next).evidence;
            failures = found > evidence ? 0 : failures + 1;
            if (found > evidence) {
                evidence = found;
                guess = next;
            }
        }
    }
}

/// The nearest first. Further out it is enough to come close, and each pass tries other ones.
void FaultSearch::list_offsets()
{
    const int n = code_.n(), qm = code_.qm();
    const int spacing =
        std::max(1, static_cast<int>(code_.lifting_size() * (1 - code_.rate()) / 12));
    offsets_.clear();
    const auto is_near = [qm](int distance) {
        return distance <= near_llrs || (distance % qm == 0 && distance <= near_symbols * qm);
    };
    for (int distance = 1; 2 * distance <= n; ++distance)
        if (is_near(distance))
            offsets_.insert(offsets_.end(), {distance, n - distance});
    near_offsets_ = offsets_.size();
    for (int distance = 1; 2 * distance <= n; ++distance)
        if (!is_near(distance) && (distance / qm + passes_) % spacing == 0)
            offsets_.insert(offsets_.end(), {distance, n - distance});
    next_offset_ = 0;
    ++passes_;
}

/// A new level or spread may be a signal where there was noise.
bool FaultSearch::input_has_changed()
{
    double sum = 0, squares = 0;
    for (const double value : frames_) {
        sum += std::abs(value);
        squares += value * value;
    }
    // From 0.64 for noise to 1 for a clean signal.
    const double steadiness = sum * sum / (squares * static_cast<double>(frames_.size()));
    if (sum <= 1.3 * level_ && 1.3 * sum >= level_ && !(std::abs(steadiness - steadiness_) > 0.07))
        return false;
    level_ = sum;
    steadiness_ = steadiness;
    return true;
}

/// A link that is merely too noisy pays for one pass, and after that for one try at each step.
void FaultSearch::search_offsets(FrameProbe& probe)
{
    constexpr int most_grants = 4, most_llrs = 1 << 26;
    if (grants_ < most_grants && input_has_changed()) {
        ++grants_;
        list_offsets();
        allowance_ = std::min(static_cast<int>(offsets_.size()), most_llrs / code_.n());
    }
    allowance_ = std::max(allowance_, 1);
    // A little at a time, so that the stream keeps flowing.
    for (int tries = next_offset_ < near_offsets_ ? 128 : 16; tries > 0 && allowance_ > 0;
         --tries) {
        if (next_offset_ == offsets_.size())
            list_offsets();
        --allowance_;
        if (adopt(probe, {Fault::offset, offsets_[next_offset_++]}))
            return;
    }
}

bool FaultSearch::is_confirmed(FrameProbe& probe, Guess& guess)
{
    constexpr int least_hits = 4, most_misses = 6;
    const FrameProbe::Fit found = fit(probe, guess);
    const double as_given = evidence_as_given(probe, guess);
    if (found.evidence < as_given + least_gain)
        guess.misses += as_given > least_gain ? most_misses : 1;
    else if (found.looks_slipped)
        ++guess.misses;
    else {
        ++guess.hits;
        guess.evidence += found.evidence;
    }
    if (guess.misses < most_misses + guess.hits)
        return guess.hits >= least_hits && guess.evidence >= certainty;
    guess_.reset();
    return false;
}

std::string FaultSearch::advice(const Guess& guess) const
{
    if (guess.fault == Fault::sign)
        return joined("frames keep failing, but decode with the other sign: set positive_bit=",
                      1 - positive_bit_);
    if (guess.fault == Fault::hard_bits)
        return hard_bits_advice(positive_bit_);
    const bool is_late = 2 * guess.offset <= code_.n();
    const int llrs = is_late ? guess.offset : code_.n() - guess.offset, qm = code_.qm();
    const auto counted = [](int count, const char* unit) {
        return joined(count, " ", unit, count == 1 ? "" : "s");
    };
    return joined(
        "the stream is not aligned with the frames, so even those that pass may be wrong: "
        "each starts ",
        counted(llrs, "LLR"),
        qm > 1 && llrs % qm == 0 ? joined(" (", counted(llrs / qm, "symbol"), ")") : "",
        is_late ? " late. Skip " : " early. Delay the stream by ", counted(llrs, "LLR"),
        " in front of the decoder, or tag the true start of each frame");
}

std::optional<std::string> FaultSearch::step(FrameProbe& probe, int positive_bit,
                                             bool tries_offsets)
{
    positive_bit_ = positive_bit;
    if (frames_held_ < 2)
        return {};
    if (guess_) {
        Guess& guess = *guess_;
        return is_confirmed(probe, guess) ? std::optional(advice(guess)) : std::nullopt;
    }
    ++steps_;
    if (adopt(probe, {Fault::hard_bits}) || adopt(probe, {Fault::sign}))
        return {};
    if (tries_offsets && code_.n() > 1)
        search_offsets(probe);
    return {};
}

} // namespace gr::nr_ldpc
