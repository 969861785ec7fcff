#include "blocks/burst_blocks.h"

#include "blocks/pdu.h"
#include "transport/packing.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

namespace gr::nr_ldpc
{

burst_framer::burst_framer(const std::string& modulation, double rate, int samples_per_symbol,
                           const std::string& length_tag)
    : gr::block("burst_framer", io_signature::make(0, 0, 0),
                io_signature::make(1, 1, sizeof(gr_complex))),
      modulation_(burst::Header(0, modulation, rate).modulation()), rate_(rate),
      samples_per_symbol_(samples_per_symbol), length_tag_(pmt::intern(length_tag))
{
    message_port_register_out(pmt::intern("fail"));
    receive_messages(*this, [this](const pmt::pmt_t& message) { waiting_.push_back(message); });
}

void burst_framer::start_burst(const pmt::pmt_t& message)
{
    process_or_fail(*this, message, [this](Pdu& pdu) {
        const burst::Header header(pdu.length(), pdu.text("modulation", modulation_),
                                   pdu.number("rate", rate_), *pdu.integer("rv", 0),
                                   pdu.integer("process"), *pdu.integer("ndi", 0));
        symbols_ = framer_.frame(header, pdu.bytes());
        sent_ = 0;
        add_item_tag(0, nitems_written(0), length_tag_,
                     pmt::from_long(static_cast<long>(symbols_.size()) * samples_per_symbol_));
    });
}

int burst_framer::general_work(int noutput_items, gr_vector_int&, gr_vector_const_void_star&,
                               gr_vector_void_star& output_items)
{
    for (; sent_ == symbols_.size() && !waiting_.empty(); waiting_.pop_front())
        start_burst(waiting_.front());
    const size_t count = std::min<size_t>(noutput_items, symbols_.size() - sent_);
    std::copy_n(symbols_.begin() + sent_, count, static_cast<gr_complex*>(output_items[0]));
    sent_ += count;
    return static_cast<int>(count);
}

burst_deframer::burst_deframer(const DecoderOptions& options)
    : gr::block("burst_deframer", io_signature::make(1, 1, sizeof(gr_complex)),
                io_signature::make(0, 0, 0)),
      deframer_(options, [this](const burst::Reception& reception) { publish(reception); })
{
    message_port_register_out(pmt::intern("ok"));
    message_port_register_out(pmt::intern("fail"));
}

bool burst_deframer::input_is_done() { return detail()->input(0)->done(); }

// One sample is always held back, so that a last call comes when the stream ends. A burst that the
// end cuts short is then still reported.
void burst_deframer::forecast(int, gr_vector_int& ninput_items_required)
{
    ninput_items_required[0] = input_is_done() ? 1 : 2;
}

int burst_deframer::general_work(int, gr_vector_int& ninput_items,
                                 gr_vector_const_void_star& input_items, gr_vector_void_star&)
{
    // The scheduler counted the items before the stream ended, so more may have come since.
    const bool last = input_is_done() && detail()->input(0)->items_available() == ninput_items[0];
    const int count = ninput_items[0] - (last ? 0 : 1);
    deframer_.push(static_cast<const gr_complex*>(input_items[0]), count);
    if (last)
        deframer_.finish();
    consume_each(count);
    return 0;
}

void burst_deframer::publish(const burst::Reception& reception)
{
    Pdu pdu;
    pdu.set("start", pmt::from_double(reception.start));
    pdu.set("snr_db", pmt::from_double(reception.snr_db));
    pdu.set("carrier_offset", pmt::from_double(reception.carrier_offset));
    if (!reception.header)
        return pdu.publish_failure(*this, reception.failure);
    const burst::Header& header = *reception.header;
    pdu.set("modulation", pmt::intern(header.modulation()));
    pdu.set("rate", pmt::from_double(header.rate()));
    pdu.set("rv", header.rv());
    pdu.set("process", header.process());
    pdu.set("ndi", header.ndi());
    pdu.publish_result(*this, reception.result,
                       packed_bytes(reception.result.bits.data(), 8 * header.length()));
}

} // namespace gr::nr_ldpc
