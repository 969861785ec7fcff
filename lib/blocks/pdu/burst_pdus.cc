#include "blocks/pdu/burst_pdus.h"

#include "base/require.h"

#include <cmath>

namespace gr::nr_ldpc
{

burst::Shaper shaper_for(const BurstSettings& settings)
{
    burst::Header(0, settings.modulation, settings.rate).symbols();
    return {require_range("samples_per_symbol", settings.samples_per_symbol, 2, 256),
            require_range("amplitude", settings.amplitude, 1e-6, 1e6)};
}

std::vector<gr_complex> BurstMaker::symbols_of(const Pdu& pdu, const BurstSettings& settings)
{
    const std::pair key{pdu.integer("sender"), pdu.integer("process")};
    const int given = *pdu.integer("ndi", 0);
    Indicator indicator{given, given & 3};
    if (const auto last = indicators_.find(key); key.second && last != indicators_.end()) {
        const bool has_changed = given != last->second.given;
        if (!has_changed)
            indicator.sent = last->second.sent;
        if ((pdu.flag("new_data") || has_changed) && indicator.sent == last->second.sent)
            indicator.sent = (indicator.sent + 1) & 3;
    }
    const burst::Header header(pdu.length(), pdu.text("modulation", settings.modulation),
                               pdu.number("rate", settings.rate), *pdu.integer("rv", 0), key.second,
                               indicator.sent, key.first);
    const double gain_db = require_range("gain_db", pdu.number("gain_db", 0), -100.0, 0.0);
    const auto gain = static_cast<float>(std::pow(10, gain_db / 20));
    std::vector<gr_complex> symbols = framer_.frame(header, pdu.bytes());
    for (gr_complex& symbol : symbols)
        symbol *= gain;
    indicators_[key] = indicator;
    return symbols;
}

Pdu described(const burst::Reception& reception)
{
    Pdu pdu;
    pdu.set("start", pmt::from_double(reception.start));
    pdu.set("snr_db", pmt::from_double(reception.snr_db));
    pdu.set("carrier_offset", pmt::from_double(reception.carrier_offset));
    if (const auto& header = reception.header) {
        pdu.set("inverted", pmt::from_bool(reception.inverted));
        pdu.set("modulation", pmt::intern(header->modulation()));
        pdu.set("rate", pmt::from_double(header->rate()));
        pdu.set("rv", header->rv());
        pdu.set("process", header->process());
        pdu.set("ndi", header->ndi());
        pdu.set("sender", header->sender());
    }
    return pdu;
}

} // namespace gr::nr_ldpc
