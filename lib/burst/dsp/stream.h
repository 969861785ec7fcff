#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::nr_ldpc::burst
{

/// The recent part of an endless sequence, indexed by the place in the whole.
template <typename T>
class Stream
{
public:
    /// Zeros fill the places from `begin` to `end`.
    Stream(int64_t begin, int64_t end) : values_(end - begin), origin_(begin) {}

    int64_t end() const { return origin_ + static_cast<int64_t>(values_.size()); }
    const T* at(int64_t place) const { return values_.data() + (place - origin_); }

    /// Appends zeros, and returns the first of them.
    T* extend(size_t count)
    {
        values_.resize(values_.size() + count);
        return values_.data() + (values_.size() - count);
    }

    void forget_before(int64_t place)
    {
        // Moving the rest down pays only once most of the values are old.
        if (2 * (place - origin_) < static_cast<int64_t>(values_.size()))
            return;
        values_.erase(values_.begin(), values_.begin() + (place - origin_));
        origin_ = place;
    }

private:
    std::vector<T> values_;
    int64_t origin_;
};

} // namespace gr::nr_ldpc::burst
