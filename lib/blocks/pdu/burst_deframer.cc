#include <gnuradio/nr_ldpc/burst_blocks.h>

#include "blocks/pdu/burst_pdus.h"
#include "blocks/runtime/at_work.h"
#include "blocks/runtime/handover.h"
#include "blocks/runtime/stopping.h"
#include "burst/receive/receiver.h"
#include "transport/packing.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

namespace gr::nr_ldpc
{
namespace
{

class burst_deframer_impl final : public burst_deframer
{
public:
    explicit burst_deframer_impl(const burst::ReceiverSettings& settings)
        : burst_deframer("burst_deframer", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(0, 0, 0)),
          receiver_(
              settings, [this](const burst::Reception& reception) { publish(reception); },
              [this](const burst::Status& status) { publish(status); })
    {
        for (const char* port : {"ok", "fail", "status", "symbols", "llrs"})
            message_port_register_out(pmt::intern(port));
    }

    void set_options(const DecoderOptions& options) override
    {
        options_.give(TransportDecoder(options).options());
    }

    bool start() override
    {
        // GNU Radio empties its buffers at each start and unlock(), so the samples do not join up.
        receiver_.finish();
        return true;
    }

    // One sample is always held back, so that a last call comes when the stream ends. A burst that
    // the end cuts short is then still reported.
    void forecast(int, gr_vector_int& ninput_items_required) override
    {
        ninput_items_required[0] = input_is_done() ? 1 : 2;
    }

    int general_work(int, gr_vector_int& ninput_items, gr_vector_const_void_star& input_items,
                     gr_vector_void_star&) override
    {
        const AtWork at_work;
        if (const auto options = options_.take())
            receiver_.set_options(*options);
        // The scheduler counted the items before the stream ended, so more may have come since.
        const bool last = input_is_done() && ninput_items[0] <= most_in_a_call &&
                          detail()->input(0)->items_available() == ninput_items[0];
        const int count = last ? ninput_items[0] : std::min(ninput_items[0] - 1, most_in_a_call);
        const bool is_whole = unless_stopped([&] {
            receiver_.push(static_cast<const gr_complex*>(input_items[0]), count);
            if (last)
                receiver_.finish();
        });
        if (!is_whole)
            Pdu().publish_failure(*this, "the flowgraph stopped while a burst was decoded");
        consume_each(count);
        return 0;
    }

private:
    /// Frees the input buffer bit by bit, and lets stop() in.
    static constexpr int most_in_a_call = 1 << 16;
    static constexpr size_t most_plotted_symbols = 1024;

    bool input_is_done() { return detail()->input(0)->done(); }
    bool is_heard(const char* port)
    {
        return !pmt::is_null(message_subscribers(pmt::intern(port)));
    }

    void publish_symbols(const burst::Reception& reception)
    {
        // Always the same number, from all along the burst: a Qt sink starts anew when it changes.
        std::vector<gr_complex> symbols(most_plotted_symbols);
        for (size_t index = 0; index < symbols.size(); ++index)
            symbols[index] =
                reception.soft.symbols[index * reception.soft.symbols.size() / symbols.size()];
        Pdu pdu = described(reception);
        pdu.set_data(pmt::init_c32vector(symbols.size(), symbols));
        pdu.publish(*this, "symbols");
    }

    /// With the metadata that transport_decoder needs.
    void publish_llrs(const burst::Reception& reception, const burst::Header& header)
    {
        const TransportBlock payload = header.payload();
        Pdu pdu = described(reception);
        pdu.set("a", payload.a());
        pdu.set("qm", payload.qm());
        pdu.set("c_init", burst::payload_c_init);
        pdu.set("length", header.length());
        pdu.set_data(pmt::init_f32vector(reception.soft.llrs.size(), reception.soft.llrs));
        pdu.publish(*this, "llrs");
    }

    void publish(const burst::Reception& reception)
    {
        if (!reception.soft.symbols.empty() && is_heard("symbols"))
            publish_symbols(reception);
        if (!reception.header)
            return described(reception).publish_failure(*this, reception.failure);
        if (is_heard("llrs"))
            publish_llrs(reception, *reception.header);
        described(reception).publish_result(
            *this, reception.result,
            packed_bytes(reception.result.bits.data(), 8 * reception.header->length()));
    }

    void publish(const burst::Status& status)
    {
        pmt::pmt_t report = pmt::make_dict();
        const auto add = [&report](const char* key, const pmt::pmt_t& value) {
            report = pmt::dict_add(report, pmt::intern(key), value);
        };
        const auto known = [](std::optional<double> value) {
            return value ? pmt::from_double(*value) : pmt::PMT_NIL;
        };
        add("hint", pmt::intern(status.hint));
        add("inverted", pmt::from_bool(status.inverted));
        add("snr_db", known(status.snr_db));
        add("carrier_offset", known(status.carrier_offset));
        add("payloads_failed", pmt::from_long(status.payloads_failed));
        add("headers_failed", pmt::from_long(status.headers_failed));
        add("bursts_found", pmt::from_long(status.bursts));
        add("invalid", pmt::from_double(status.invalid));
        add("clipping", pmt::from_double(status.clipping));
        add("dc_db", pmt::from_double(status.dc_db));
        add("noise_floor_db", pmt::from_double(status.noise_floor_db));
        add("level_db", pmt::from_double(status.level_db));
        add("time", pmt::from_double(status.time));
        message_port_pub(pmt::intern("status"), report);
    }

    burst::Receiver receiver_;
    Handover<DecoderOptions> options_;
};

} // namespace

burst_deframer::sptr burst_deframer::make(int samples_per_symbol, double max_carrier_offset,
                                          int short_retries, const DecoderOptions& options)
{
    return gnuradio::make_block_sptr<burst_deframer_impl>(burst::ReceiverSettings{
        1.0 * samples_per_symbol, max_carrier_offset, short_retries, options, {}});
}

burst_deframer::sptr burst_deframer::make_for_band(double samples_per_symbol, double centre,
                                                   double reach, double max_carrier_offset,
                                                   int short_retries, const DecoderOptions& options)
{
    return gnuradio::make_block_sptr<burst_deframer_impl>(
        burst::ReceiverSettings{samples_per_symbol, max_carrier_offset, short_retries, options,
                                burst::Band{centre, reach}});
}

} // namespace gr::nr_ldpc
