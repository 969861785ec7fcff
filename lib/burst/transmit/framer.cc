#include "burst/transmit/framer.h"

#include "transport/packing.h"

#include <gnuradio/nr_ldpc/modem.h>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr int leading_silence = 16;

/// Long enough that a receiver with a slower clock has the whole burst when the silence ends.
int trailing_silence(int symbols) { return 48 + symbols / 2048; }

void append_references(std::vector<Sample>& symbols)
{
    while (is_reference(static_cast<int>(symbols.size())))
        symbols.emplace_back(reference_symbol(static_cast<int>(symbols.size())));
}

} // namespace

void Framer::append(std::vector<Sample>& symbols, const TransportBlock& block,
                    const std::vector<uint8_t>& bits, const std::string& modulation, int rv,
                    int c_init)
{
    std::vector<uint8_t> coded(block.g());
    encoder_.encode(block, bits.data(), coded.data(), rv, c_init);
    std::vector<Sample> data(block.g() / block.qm());
    Modulator(modulation).modulate(coded.data(), data.size(), data.data());
    for (const Sample& symbol : data) {
        append_references(symbols);
        symbols.push_back(symbol);
    }
}

std::vector<Sample> Framer::head(const Header& header)
{
    std::vector<Sample> symbols;
    append(symbols, Header::carrier(), header.bits(), header_modulation, 0, header_c_init);
    append_references(symbols);
    return symbols;
}

std::vector<Sample> Framer::frame(const Header& header, const uint8_t* payload)
{
    const TransportBlock block = header.payload();
    std::vector<uint8_t> bits = unpacked_bits(payload, 8 * header.length());
    bits.resize(block.a());
    std::vector<Sample> symbols = head(header);
    append(symbols, block, bits, header.modulation(), header.rv(), payload_c_init);
    symbols.resize(symbols.size() + trailing_silence(header.symbols()));
    symbols.insert(symbols.begin(), leading_silence, Sample());
    return symbols;
}

} // namespace gr::nr_ldpc::burst
