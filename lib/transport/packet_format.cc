#include "transport/packet_format.h"

#include "code/base_graph.h"

#include <algorithm>

namespace gr::nr_ldpc
{
namespace
{

/// The bits that are never sent can be recovered from 3Z parity bits, and from no fewer. A wrapper
/// of gr-fec may leave half an information bit's worth unread.
bool is_decodable(const Code& code)
{
    const int z = code.lifting_size(), unread = (code.n() + 2 * code.k() - 1) / (2 * code.k());
    return code.n() - std::max(0, code.k() - punctured_columns * z) >= 3 * z + unread;
}

} // namespace

int64_t PacketFormat::sent_bits(int64_t bits, int unit) const
{
    return rounded_up((bits * code_.n() + code_.k() - 1) / code_.k(), unit);
}

PacketFrame PacketFormat::frame(int64_t bits, int64_t index) const
{
    const int64_t count = frame_count(bits);
    const auto start = [&](int64_t at) { return bits / count * at + std::min(at, bits % count); };
    const int64_t first = start(index), end = start(index + 1);
    return {first, coded_bits(first), static_cast<int>(end - first),
            static_cast<int>(coded_bits(end) - coded_bits(first))};
}

std::optional<Code> PacketFormat::code_of(const PacketFrame& frame) const
{
    if (frame.k == code_.k())
        return code_;
    if (frame.n < frame.k)
        return {};
    const int qm = frame.n % code_.qm() == 0 ? code_.qm() : 1;
    if (const Code usual(frame.k, frame.n, {}, 0, qm); is_decodable(usual))
        return usual;
    // At high rates, the smallest Z leaves the fewest bits unsent.
    for (const int base_graph : {2, 1})
        for (const int z : lifting_sizes()) {
            if (z * information_columns(base_graph) < frame.k)
                continue;
            if (const Code tight(frame.k, frame.n, base_graph, 0, qm, {}, z); is_decodable(tight))
                return tight;
            break;
        }
    return {};
}

std::vector<int64_t> PacketFormat::lengths_for(int64_t llrs, int unit) const
{
    const auto fills = [&](int64_t bits, int symbol) {
        return rounded_up(sent_bits(bits, code_.qm()), symbol) == llrs ||
               (bits % 8 == 0 && rounded_up(sent_bits(bits, 8), symbol) == llrs);
    };
    const auto rank = [&](int64_t bits) {
        if (fills(bits, 1) || fills(bits, code_.qm()))
            return is_whole_frames(bits) ? 0 : bits % 8 == 0 ? 1 : 2;
        for (const int symbol : {2, 3, 4, 5, 6, 8, 10})
            if (fills(bits, symbol))
                return is_whole_frames(bits) ? 3 : bits % 8 == 0 ? 4 : 5;
        return -1;
    };
    constexpr int most_filled = 20;
    const int64_t longest = llrs * code_.k() / code_.n() / unit * unit;
    std::vector<int64_t> lengths;
    for (int64_t bits = longest; bits > 0 && coded_bits(bits) + most_filled > llrs; bits -= unit)
        if (const int found = rank(bits); found >= 0 && (found < 3 || llrs % code_.n() != 0))
            lengths.push_back(bits);
    std::stable_sort(lengths.begin(), lengths.end(),
                     [&](int64_t one, int64_t other) { return rank(one) < rank(other); });
    if (lengths.empty() && longest > 0)
        lengths.push_back(longest);
    return lengths;
}

} // namespace gr::nr_ldpc
