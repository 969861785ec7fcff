// The ends of burst_transmitter and burst_receiver that face the packets. The hierarchical blocks
// add GNU Radio's filters.
#pragma once

#include "burst/deframer.h"
#include "burst/framer.h"

#include <gnuradio/block.h>

#include <deque>

namespace gr::nr_ldpc
{

/// PDUs to symbols. It makes each burst only when the last has gone out.
class burst_framer : public gr::block
{
public:
    /// The tag at the start of each burst gives its length in samples.
    burst_framer(const std::string& modulation, double rate, int samples_per_symbol,
                 const std::string& length_tag);

    int general_work(int noutput_items, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

private:
    void start_burst(const pmt::pmt_t& message);

    const std::string modulation_;
    const double rate_;
    const int samples_per_symbol_;
    const pmt::pmt_t length_tag_;
    burst::Framer framer_;
    std::deque<pmt::pmt_t> waiting_;
    std::vector<gr_complex> symbols_;
    size_t sent_ = 0;
};

/// The matched filter's output, at two samples a symbol, to PDUs.
class burst_deframer : public gr::block
{
public:
    explicit burst_deframer(const DecoderOptions& options);

    void forecast(int noutput_items, gr_vector_int& ninput_items_required) override;
    int general_work(int noutput_items, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

private:
    bool input_is_done();
    void publish(const burst::Reception& reception);

    burst::Deframer deframer_;
};

} // namespace gr::nr_ldpc
