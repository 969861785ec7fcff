/// @file
/// Codecs for gr-fec's own blocks. Give each block an object of its own.
///
/// In the tagged and async wrappers a packet may have any length. One that is not whole frames is
/// sent in shorter frames, at the same rate.
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/decoder_fb.h>

namespace gr::nr_ldpc
{

/// An encoder object for gr-fec's encoder blocks. It turns k bits into n, with one in each byte.
///
/// @code
/// const gr::fec::generic_encoder::sptr encoder = fec_encoder::make(Code(528, 1320));
/// @endcode
class NR_LDPC_API fec_encoder : public gr::fec::generic_encoder
{
public:
    /// Makes the object.
    /// @param code A Code or a MatrixCode.
    /// @param keep_preamble Whether to keep the preamble by which GNU Radio's packet_rx finds a
    ///     header. This concerns only a packed async block that gets a single frame of rate 1/3
    ///     with the default access code at its start. Each bit of the access code is then sent
    ///     three times, and only the rest is LDPC coded.
    /// @return The new object.
    static std::shared_ptr<fec_encoder> make(const Code& code, bool keep_preamble = true);

protected:
    using generic_encoder::generic_encoder;
};

/// A decoder object for gr-fec's decoder blocks. It turns n float LLRs into k bits, with one in
/// each byte.
///
/// @code
/// const gr::fec::generic_decoder::sptr decoder = fec_decoder::make(Code(528, 1320));
/// @endcode
class NR_LDPC_API fec_decoder : public gr::fec::generic_decoder
{
public:
    /// Makes the object.
    /// @param code A Code or a MatrixCode.
    /// @param options How to decode. By default a positive input means bit 1, at any scale.
    /// @return The new object.
    /// @throws std::invalid_argument An option is not allowed.
    static std::shared_ptr<fec_decoder>
    make(const Code& code, const DecoderOptions& options = decoder_fb::default_options());

protected:
    using generic_decoder::generic_decoder;
};

} // namespace gr::nr_ldpc
