#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/modem.h>

namespace gr::nr_ldpc
{

/// A block that maps a stream of bits to complex symbols, with one sample for each symbol.
///
/// A tag moves to the symbol of its bit. In a plain stream of single bits, a byte other than 0 or 1
/// is logged and ends the stream.
///
/// @code
/// const auto modulator = modulator_bc::make("16QAM");
/// @endcode
class NR_LDPC_API modulator_bc : virtual public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<modulator_bc>;

    /// Makes the block for a named modulation, whose symbols have a mean power of 1.
    /// @param modulation A name that bits_per_symbol() knows.
    /// @param packed Whether each input byte holds eight bits, most significant first, or one.
    /// @param length_tag The key of a tag that starts each packet and gives its length, or empty.
    ///     Zeros fill a packet's last symbol, and pi/2-BPSK starts each packet on an even one.
    /// @return The new block.
    /// @throws std::invalid_argument There is no such modulation.
    static sptr make(const std::string& modulation, bool packed = false,
                     const std::string& length_tag = "");

    /// Makes the block for any constellation.
    /// @param points The constellation.
    /// @param packed Whether each input byte holds eight bits, most significant first, or one.
    /// @param length_tag The key of a tag that starts each packet and gives its length, or empty.
    /// @return The new block.
    /// @throws std::invalid_argument The points are not allowed.
    static sptr make_for_points(const Points& points, bool packed = false,
                                const std::string& length_tag = "");

    /// Returns how many input items at the end of the stream made no whole symbol.
    virtual uint64_t leftover_items() const = 0;
    /// Returns how many input items lay in malformed packets, or outside any packet.
    virtual uint64_t dropped_items() const = 0;
};

} // namespace gr::nr_ldpc
