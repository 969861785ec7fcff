// Checks and small services that the Python package needs of the core.
#pragma once

#include <gnuradio/nr_ldpc/code.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

#include <cstdint>

namespace gr::nr_ldpc
{

/// Throws if these options cannot decode this code.
NR_LDPC_CORE_API void require_fit(const Code& code, const DecoderOptions& options);
NR_LDPC_CORE_API int require_c_init(int c_init);
/// The usual spelling of a modulation's name.
NR_LDPC_CORE_API std::string modulation_name(const std::string& modulation);
/// Overwrites the last bits of each message, one bit in a byte, with the CRC of those before them.
NR_LDPC_CORE_API void end_in_crc(uint8_t* messages, size_t count, size_t k, const std::string& crc);

} // namespace gr::nr_ldpc
