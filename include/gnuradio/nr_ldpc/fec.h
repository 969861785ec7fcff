// Codecs for gr-fec's own blocks. Give each block an object of its own.
//
// In the tagged and async wrappers a packet may have any length. One that is not whole frames is
// sent in shorter frames, at the same rate.
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/decoder_fb.h>

namespace gr::nr_ldpc
{

/// Unpacked bits in and out.
class NR_LDPC_API fec_encoder : public gr::fec::generic_encoder
{
public:
    /// @param keep_preamble GNU Radio's packet_rx finds a header of rate 1/3 by its access code,
    ///     with each bit repeated. So in a packed async wrapper, a single frame of that rate which
    ///     starts with the default access code is sent that way, and only its rest is LDPC coded.
    static std::shared_ptr<fec_encoder> make(const Code& code, bool keep_preamble = true);

protected:
    using generic_encoder::generic_encoder;
};

/// Float LLRs in, unpacked bits out.
class NR_LDPC_API fec_decoder : public gr::fec::generic_decoder
{
public:
    static std::shared_ptr<fec_decoder>
    make(const Code& code, const DecoderOptions& options = decoder_fb::default_options());

protected:
    using generic_decoder::generic_decoder;
};

} // namespace gr::nr_ldpc
