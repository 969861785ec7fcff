#pragma once

#include "burst/dsp/decimator.h"

#include <optional>

namespace gr::nr_ldpc::burst
{

/// Takes one frequency out of a wide band, at two samples a symbol. It takes any sample rate,
/// and leaves those that it can to the faster Decimator.
class Tuner
{
public:
    /// One low-pass filter for each place between two samples. Tuners of one rate share them.
    struct Filters {
        explicit Filters(double ratio);

        double samples_per_symbol;
        /// In samples, to each side.
        int reach;
        /// How many outputs come before that which has the time of the first input.
        int delay = 0;
        /// Each tap is there twice, for I and for Q. Empty where the Decimator does the job.
        std::vector<std::vector<float>> phases;
    };

    /// `frequency` is in cycles a symbol.
    Tuner(const Filters& filters, double frequency);

    void push(const Sample* samples, size_t count, Stream<Sample>& output);

private:
    const Filters& filters_;
    /// In cycles a sample, and in cycles.
    const double frequency_;
    double phase_ = 0;
    std::optional<Decimator> decimator_;
    Stream<Sample> mixed_;
    int64_t made_ = 0;
};

} // namespace gr::nr_ldpc::burst
