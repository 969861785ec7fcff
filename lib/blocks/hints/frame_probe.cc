#include "blocks/hints/frame_probe.h"

#include "code/rate_matching.h"
#include "matrix/matrix.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{

FrameProbe::FrameProbe(const Code& code, const DecoderOptions& options)
    : code_(code), encoder_(code), bits_(code.k()), coded_(code.n())
{
    options_.schedule = "adaptive";
    options_.llr_scale.reset();
    options_.positive_bit = options.positive_bit;
    options_.crc = options.crc;

    const int z = code.lifting_size(), symbols = code.n() / code.qm();
    const std::array<int, 3> within_run = {0, z / 2, z - 1};
    const auto note = [&](int position, int sent, int length) {
        for (const Place place : {first, middle, last})
            for (int i = (within_run[place] + z - position % z) % z; i < length; i += z)
                places_[place].push_back((sent + i) % symbols * code.qm() + (sent + i) / symbols);
    };
    if (!code.matrix())
        for_each_selected_run(code, note);
    else if (z > 1)
        for (const auto [position, sent, length] : code.matrix()->format.placement.runs)
            note(position, sent, length);
}

bool FrameProbe::suits(const DecoderOptions& options) const
{
    return options.positive_bit == options_.positive_bit && options.crc == options_.crc;
}

template <typename Llr>
bool FrameProbe::looks_slipped(const Llr* llr, const uint8_t* bits)
{
    encoder_.encode(bits, 1, coded_.data());
    const auto disagreement = [&](Place place) {
        float against = 0, total = 0;
        for (const int index : places_[place]) {
            const float value = llr[index];
            // Written so that NaN counts for nothing.
            const float weight = std::min(std::max(0.0F, std::abs(value)), 1e30F);
            const bool agrees = (value > 0) == (coded_[index] == options_.positive_bit);
            total += weight;
            against += agrees ? 0 : weight;
        }
        return total > 0 ? against / total : 0;
    };
    // After a slip, half of those at one end disagree.
    return std::max(disagreement(first), disagreement(last)) > disagreement(middle) + 0.2F;
}

template bool FrameProbe::looks_slipped(const float*, const uint8_t*);
template bool FrameProbe::looks_slipped(const int8_t*, const uint8_t*);

FrameProbe::Fit FrameProbe::fit(const float* llr)
{
    if (!decoder_)
        decoder_.emplace(code_, options_);
    FrameStatus status;
    decoder_->decode(llr, 1, {bits_.data(), &status});
    if (!status.ok)
        return {};
    Fit found;
    found.is_all_zero = std::count(bits_.begin(), bits_.end(), 1) == 0;
    found.looks_slipped = looks_slipped(llr, bits_.data());
    found.evidence = evidence(llr);
    return found;
}

/// What the LLRs tell of coded_, at the best of a few scales, beyond the k bits that choose it.
double FrameProbe::evidence(const float* llr) const
{
    double mean = 0, best = 0;
    for (int i = 0; i < code_.n(); ++i)
        mean += std::abs(llr[i]) / static_cast<double>(code_.n());
    for (const double scale : {0.25, 1.0, 2.0, 4.0, 16.0}) {
        double information = 0;
        for (int i = 0; i < code_.n() && mean > 0; ++i) {
            const double agreement = coded_[i] == options_.positive_bit ? llr[i] : -llr[i];
            const auto exponent = static_cast<float>(std::min(-agreement * scale / mean, 80.0));
            information += 1 - std::log2(1 + std::exp(exponent));
        }
        best = std::max(best, information - code_.k());
    }
    return best;
}

} // namespace gr::nr_ldpc
