#include "blocks/pdu/burst_arrays.h"

#include "blocks/pdu/burst_pdus.h"
#include "burst/receive/receiver.h"
#include "transport/packing.h"

namespace gr::nr_ldpc
{

BurstWriter make_burst_writer(const BurstSettings& settings)
{
    return [settings, shaper = shaper_for(settings),
            maker = std::make_shared<BurstMaker>()](const pmt::pmt_t& message) {
        const std::vector<gr_complex> symbols = maker->symbols_of(Pdu(message), settings);
        return shaper.shape(symbols, 0, symbols.size());
    };
}

BurstReader make_burst_reader(double samples_per_symbol, std::optional<double> reach,
                              double max_carrier_offset, int short_retries,
                              const DecoderOptions& options)
{
    const auto found = std::make_shared<std::vector<pmt::pmt_t>>();
    const auto keep = [found](const burst::Reception& reception) {
        Pdu pdu = described(reception);
        const size_t length = reception.header ? reception.header->length() : 0;
        pdu.set_data(packed_bytes(reception.result.bits.data(), 8 * length));
        if (!reception.result.ok)
            pdu.set("reason", pmt::intern(reception.header ? "CRC failed for the payload"
                                                           : reception.failure));
        found->push_back(pdu.message());
    };
    const auto band = reach ? std::optional(burst::Band{0, *reach}) : std::nullopt;
    const auto receiver = std::make_shared<burst::Receiver>(
        burst::ReceiverSettings{samples_per_symbol, max_carrier_offset, short_retries, options,
                                band},
        keep, [](const burst::Status&) {});
    return [found, receiver](const gr_complex* samples, size_t count, bool is_last) {
        receiver->push(samples, count);
        if (is_last)
            receiver->finish();
        return std::exchange(*found, {});
    };
}

} // namespace gr::nr_ldpc
