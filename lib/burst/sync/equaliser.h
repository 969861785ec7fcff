#pragma once

#include "burst/sync/carrier.h"

namespace gr::nr_ldpc::burst
{

/// A linear equaliser at the symbol rate, trained by least squares. Beyond the ends of a burst it
/// takes the symbols for silence.
class Equaliser
{
public:
    /// Stays transparent unless it removes more error than its taps would fit by chance.
    void train(const std::vector<Sample>& symbols, const std::vector<KnownSymbol>& known,
               const GainTrack& track);
    std::vector<Sample> apply(std::vector<Sample> symbols) const;
    bool is_transparent() const { return !taps_; }

private:
    static constexpr int earlier = 10, later = 4, length = earlier + 1 + later;

    struct Taps {
        std::vector<float> real, imag;
    };
    std::optional<Taps> taps_;
};

} // namespace gr::nr_ldpc::burst
