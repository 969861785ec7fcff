// Codecs for gr-fec's own blocks. Give each block an object of its own.
//
// In the tagged and async wrappers a packet may hold any whole number of frames. Another length is
// refused with a message in the log.
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/nr_ldpc/decoder_fb.h>

namespace gr::nr_ldpc
{

/// Unpacked bits in and out.
class fec_encoder : public gr::fec::generic_encoder
{
public:
    static std::shared_ptr<fec_encoder> make(const Code& code);

protected:
    using generic_encoder::generic_encoder;
};

/// Float LLRs in, unpacked bits out.
class fec_decoder : public gr::fec::generic_decoder
{
public:
    static std::shared_ptr<fec_decoder>
    make(const Code& code, const DecoderOptions& options = decoder_fb::default_options());

protected:
    using generic_decoder::generic_decoder;
};

} // namespace gr::nr_ldpc
