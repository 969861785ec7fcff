// Telling a line in a spectrum from the signal and noise around it.
#pragma once

#include <array>
#include <vector>

namespace gr::nr_ldpc::burst
{

/// The mean power in equal parts of a spectrum that was taken at two samples a symbol.
class BandLevels
{
public:
    static constexpr int parts = 32;

    /// The number of bins must be a multiple of `parts`.
    explicit BandLevels(const std::vector<float>& powers);

    /// The power of a bin within a burst's band, wherever that lies, and whatever lines it has.
    float typical() const { return typical_; }
    /// The same, or more where an echo lifts the spectrum around this bin.
    float around(int bin) const;

private:
    int width_;
    std::array<float, parts> means_{};
    float typical_;
};

} // namespace gr::nr_ldpc::burst
