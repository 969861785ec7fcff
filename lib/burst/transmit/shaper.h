#pragma once

#include "burst/format.h"

namespace gr::nr_ldpc::burst
{

/// Turns the symbols of one burst into samples. Unlike a filter block it carries nothing from one
/// burst to the next, so a stop or a lock() cannot shift samples against their length tag.
class Shaper
{
public:
    /// Symbols of unit power give a signal of this RMS.
    Shaper(int samples_per_symbol, double amplitude);

    /// The samples of `count` symbols from `first` on. The pulse delays them by 8 symbols.
    std::vector<Sample> shape(const std::vector<Sample>& symbols, size_t first, size_t count) const;

private:
    /// For each sample of a symbol, the weights of the last symbols, oldest first.
    std::vector<std::vector<float>> taps_;
};

} // namespace gr::nr_ldpc::burst
