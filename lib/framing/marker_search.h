#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::nr_ldpc
{

/// The latest soft symbols of a stream, and how well a marker fits at each. Places count from the
/// start of the stream.
class MarkerSearch
{
public:
    explicit MarkerSearch(const std::vector<uint8_t>& marker);

    void append(const float* symbols, size_t count);
    void forget_before(int64_t place);
    int64_t begin() const { return first_; }
    int64_t end() const { return first_ + static_cast<int64_t>(symbols_.size()); }
    /// They are finite.
    const float* symbols_at(int64_t place) const { return &symbols_[place - first_]; }

    /// The correlation over the root of the symbols' energy, so the scale does not matter. On noise
    /// and on data it has a variance of 1. It is 0 where the symbols are not held.
    float fit(int64_t place) const;
    /// The same for many places. It keeps them for the next call, which mostly overlaps.
    const float* fits(int64_t first, int count);

private:
    std::vector<float> signs_, symbols_, fits_;
    int64_t first_ = 0, first_fit_ = 0;
};

} // namespace gr::nr_ldpc
