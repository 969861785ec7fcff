// What gr-fec's wrappers do with a codec, from 3.10.1 to 3.10.12.
//
// The tagged and async ones announce each packet by set_frame_size(), and go ahead whatever it
// returns. A decoder is told only the number of LLRs times rate(), made a whole number. An
// exception ends a wrapper for good. Which wrapper is calling shows only in what it asks.
#pragma once

#include "transport/packet_format.h"

#include <gnuradio/constants.h>

#include <cmath>
#include <limits>
#include <string>
#include <tuple>

namespace gr::nr_ldpc
{

/// The first parameter of generic_work, which is const from GNU Radio 3.10.11 on.
template <typename Codec, typename Input>
Input work_input(void (Codec::*)(Input, void*));

/// Whether the GNU Radio in use is 3.10.`release` or later.
inline bool gnuradio_is_at_least(int release)
{
    const auto number = [](const std::string& text) { return std::atoi(text.c_str()); };
    return std::tuple(number(gr::major_version()), number(gr::api_version()),
                      number(gr::minor_version())) >= std::tuple(3, 10, release);
}

/// The async decoder truncates before 3.10.10. The tagged one has always rounded.
inline bool async_decoder_rounds()
{
    static const bool rounds = gnuradio_is_at_least(10);
    return rounds;
}

/// A ratio whose product with a multiple of `input` is never below the true one, since the wrappers
/// truncate. It stays the nearest double where that is safe: packet_rx needs int(1 / rate) == 3.
inline double wrapper_ratio(double output, double input)
{
    const double ratio = output / input;
    const bool rounds_back = std::fma(ratio, input, -output) >= -0x1p-54 * output;
    return rounds_back ? ratio : std::nextafter(ratio, 2 * ratio);
}

/// The lengths of packets, as the wrappers compute them.
class WrapperLengths
{
public:
    explicit WrapperLengths(const Code& code)
        : format_(code), rate_(wrapper_ratio(code.k(), code.n()))
    {
    }

    double rate() const { return rate_; }

    /// 0 for a packet whose coded length would overflow the wrappers' int.
    int64_t accepted(unsigned bits) const
    {
        constexpr int64_t most = std::numeric_limits<int>::max();
        return bits < most && format_.sent_bits(bits, 8) < most ? bits : 0;
    }

    /// What a decoder is told of a packet of so many LLRs.
    int64_t announced(int64_t llrs, bool rounds) const
    {
        const double product = static_cast<double>(llrs) * rate_;
        return rounds ? std::llround(product) : static_cast<int64_t>(product);
    }

    /// The coded length, a multiple of `unit`, from which a decoder's wrapper gets `bits` back.
    int64_t sent(int64_t bits, int unit, bool rounds) const
    {
        const int64_t length = format_.sent_bits(bits, unit);
        const bool too_long = announced(length, rounds) >= bits + unit;
        return too_long && length - unit >= format_.coded_bits(bits) ? length - unit : length;
    }

    /// The fewest LLRs that a packet which was announced as `bits` can have.
    int64_t certain(int64_t bits, bool rounds) const
    {
        const int k = format_.code().k(), n = format_.code().n();
        // Above rate 1, a wrapper may add to what it announces.
        const int64_t halves = 2 * bits - rounds - (k > n ? 4 * (k / n + 1) : 0);
        return std::max<int64_t>(0, (halves * n + 2 * k - 1) / (2 * k));
    }

private:
    PacketFormat format_;
    double rate_;
};

} // namespace gr::nr_ldpc
