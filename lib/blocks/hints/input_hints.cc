#include "blocks/hints/input_hints.h"

#include "blocks/hints/fault_search.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{

std::string hard_bits_advice(int positive_bit)
{
    return std::string("the input holds hard bits and not LLRs, which have a sign: use a soft "
                       "demodulator, or convert them with ") +
           (positive_bit == 1 ? "2 * bit - 1" : "1 - 2 * bit");
}

struct InputHints::Impl {
    explicit Impl(const Code& given) : code(given), search(given) {}

    /// A look costs about as much as encoding a frame, so a healthy stream gets ever fewer.
    int next_gap()
    {
        constexpr int llrs_between_looks = 1 << 19;
        gap = std::min(gap + 1 + gap / 2, std::max(64, llrs_between_looks / code.n()));
        return gap;
    }

    const Code code;
    std::optional<FrameProbe> probe;
    FaultSearch search;
    /// Rises with each frame that fails or looks wrong, and falls faster with each good one.
    int trouble = 0;
    int gap = 0, resting = 0;
};

InputHints::InputHints(const Code& code)
    : impl_(std::make_unique<Impl>(code)), limit_(code), k_(code.k()), n_(code.n())
{
}

InputHints::~InputHints() = default;

template <typename Llr>
void InputHints::look(const DecoderOptions& options, const Llr* llr, const uint8_t* bits, bool ok,
                      gr::logger& log, int64_t available)
{
    constexpr int worth_a_search = 3, worth_offsets = 8, most_trouble = 12;
    auto& [code, probe, search, trouble, gap, resting] = *impl_;
    if (resting > 0) {
        --resting;
        return;
    }
    if (!probe || !probe->suits(options))
        probe.emplace(code, options);
    const int n = code.n();
    // Where all ones make a codeword, hard bits pass as that.
    const bool is_good =
        ok && (available < n || !(looks_hard(llr, n) || probe->looks_slipped(llr, bits)));
    trouble = std::clamp(trouble + (is_good ? -2 : 1), 0, most_trouble);
    frames_until_look_ = trouble > 0 || search.has_guess() ? 0 : impl_->next_gap();
    if (trouble < worth_a_search && !search.has_guess())
        return search.interrupt();

    float* frame = search.next_frame();
    const auto finite = [](float value) {
        return std::isnan(value) ? 0 : std::clamp(value, -1e30F, 1e30F);
    };
    std::fill(std::transform(llr, llr + std::min<int64_t>(n, available), frame, finite), frame + n,
              0);
    if (const auto advice = search.step(*probe, options.positive_bit, trouble >= worth_offsets)) {
        given_ = true;
        log.warn("{:s}", *advice);
    }
    resting = search.rest();
}

template void InputHints::look(const DecoderOptions&, const float*, const uint8_t*, bool,
                               gr::logger&, int64_t);
template void InputHints::look(const DecoderOptions&, const int8_t*, const uint8_t*, bool,
                               gr::logger&, int64_t);

} // namespace gr::nr_ldpc
