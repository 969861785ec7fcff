#include "burst/dsp/decimator.h"

#include "burst/dsp/pulses.h"
#include "burst/dsp/vector_math.h"

namespace gr::nr_ldpc::burst
{

Decimator::Decimator(int samples_per_symbol)
    : samples_per_symbol_(samples_per_symbol), waiting_(2 * delay * samples_per_symbol)
{
    for (int half = 0; half < 2; ++half) {
        for (int phase = 0; phase < samples_per_symbol; ++phase) {
            std::vector<float>& taps = taps_[half].emplace_back();
            for (int symbol = -delay; symbol <= delay; ++symbol) {
                const double time = 2 * (symbol + 1.0 * phase / samples_per_symbol) - half;
                taps.push_back(windowed_sinc(time, 2 * delay - 1) * 2 / samples_per_symbol);
            }
        }
    }
}

void Decimator::push(const Sample* samples, size_t count, Stream<Sample>& output)
{
    waiting_.insert(waiting_.end(), samples, samples + count);
    const size_t held = waiting_.size() / samples_per_symbol_, symbols = held - 2 * delay;
    branch_.resize(held);
    for (std::vector<Sample>& sums : sums_)
        sums.assign(symbols, Sample());
    for (int phase = 0; phase < samples_per_symbol_ && symbols; ++phase) {
        for (size_t symbol = 0; symbol < held; ++symbol)
            branch_[symbol] = waiting_[symbol * samples_per_symbol_ + phase];
        for (int half = 0; half < 2; ++half)
            add_filtered(branch_.data(), taps_[half][phase], symbols, sums_[half].data());
    }
    Sample* pairs = output.extend(2 * symbols);
    for (size_t symbol = 0; symbol < symbols; ++symbol) {
        pairs[2 * symbol] = sums_[0][symbol];
        pairs[2 * symbol + 1] = sums_[1][symbol];
    }
    waiting_.erase(waiting_.begin(), waiting_.begin() + symbols * samples_per_symbol_);
}

} // namespace gr::nr_ldpc::burst
