// Between bursts and their PDUs, for the blocks and for arrays.
#pragma once

#include "blocks/pdu/pdu.h"
#include "burst/receive/deframer.h"
#include "burst/transmit/shaper.h"

#include <gnuradio/nr_ldpc/burst_blocks.h>

#include <map>

namespace gr::nr_ldpc
{

/// Throws if the settings of the bursts themselves are not allowed.
burst::Shaper shaper_for(const BurstSettings& settings);

class BurstMaker
{
public:
    std::vector<gr_complex> symbols_of(const Pdu& pdu, const BurstSettings& settings);

private:
    /// A user's `ndi` is any integer, and that on the air has two bits.
    struct Indicator {
        int given, sent;
    };

    burst::Framer framer_;
    /// By sender and process.
    std::map<std::pair<std::optional<int>, std::optional<int>>, Indicator> indicators_;
};

/// With what the receiver has measured and read, and no data.
Pdu described(const burst::Reception& reception);

} // namespace gr::nr_ldpc
