#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <list>
#include <tuple>
#include <utility>

namespace gr::nr_ldpc
{

/// The few codecs used last, so that packets of changing size seldom pay for making one.
template <typename Codec>
class Recent
{
public:
    using Key = std::array<int64_t, 8>;

    /// The codec kept under `key`, or a new one made from `arguments`.
    template <typename... Arguments>
    Codec& get(const Key& key, const Arguments&... arguments)
    {
        const auto found = std::find_if(entries_.begin(), entries_.end(),
                                        [&](const auto& entry) { return entry.first == key; });
        if (found != entries_.end())
            entries_.splice(entries_.begin(), entries_, found);
        else
            entries_.emplace_front(std::piecewise_construct, std::tie(key), std::tie(arguments...));
        if (entries_.size() > capacity)
            entries_.pop_back();
        return entries_.front().second;
    }

private:
    static constexpr size_t capacity = 8;

    std::list<std::pair<Key, Codec>> entries_;
};

} // namespace gr::nr_ldpc
