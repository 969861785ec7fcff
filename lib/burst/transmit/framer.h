#pragma once

#include "burst/format.h"

#include <gnuradio/nr_ldpc/transport_codec.h>

namespace gr::nr_ldpc::burst
{

/// Makes the symbols of bursts, at unit power.
class Framer
{
public:
    /// A whole burst, with silence on both sides for the filters to ring out.
    std::vector<Sample> frame(const Header& header, const uint8_t* payload);
    /// The preamble and the header.
    std::vector<Sample> head(const Header& header);

private:
    void append(std::vector<Sample>& symbols, const TransportBlock& block,
                const std::vector<uint8_t>& bits, const std::string& modulation, int rv,
                int c_init);

    TransportEncoder encoder_;
};

} // namespace gr::nr_ldpc::burst
