// The burst on the air, version 1. docs/formats.md describes it.
#pragma once

#include "burst/dsp/sample.h"

#include <gnuradio/nr_ldpc/transport_block.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::nr_ldpc::burst
{

constexpr int preamble_symbols = 128;
/// The preamble, and the header with its pilots.
constexpr int head_symbols = 448;
constexpr int header_pilot_period = 5;
constexpr int payload_pilot_period = 16;
constexpr int header_c_init = 0x48454144;
constexpr int payload_c_init = 0x44415441;
constexpr const char* header_modulation = "QPSK";

/// Whether a symbol of the burst belongs to the preamble or is a pilot.
constexpr bool is_reference(int index)
{
    if (index < head_symbols)
        return index < preamble_symbols ||
               (index - preamble_symbols + 1) % header_pilot_period == 0;
    return (index - head_symbols + 1) % payload_pilot_period == 0;
}

/// The value of such a symbol, +1 or -1.
float reference_symbol(int index);

/// All that a receiver needs to know of a payload.
class Header
{
public:
    static constexpr int max_length = 65535;
    static constexpr int processes = 16;

    /// `rate` is rounded to a multiple of 1/240, and only the two low bits of `ndi` are kept. With
    /// a `sender` it has version 2, whose rates are multiples of 1/120.
    Header(size_t length, const std::string& modulation, double rate, int rv = 0,
           std::optional<int> process = {}, int ndi = 0, std::optional<int> sender = {});

    /// The 40 bits that are sent, as a transport block of their own.
    static const TransportBlock& carrier();
    /// Throws std::invalid_argument for another version, or a field out of range.
    static Header from_bits(const std::vector<uint8_t>& bits);
    std::vector<uint8_t> bits() const;

    int length() const { return length_; }
    const std::string& modulation() const { return modulation_; }
    double rate() const;
    int rv() const { return rv_; }
    std::optional<int> process() const { return process_; }
    int ndi() const { return ndi_; }
    std::optional<int> sender() const { return sender_; }

    /// The payload, with as many zero bytes behind it as make a size that can be segmented.
    TransportBlock payload() const;
    /// From the start of the preamble to the end of the payload.
    int symbols() const;

private:
    int length_;
    std::string modulation_;
    int rate_steps_, rv_;
    std::optional<int> process_;
    int ndi_;
    std::optional<int> sender_;
};

} // namespace gr::nr_ldpc::burst
