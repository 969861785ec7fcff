/// @file
/// What a shared library exports so that `nr-ldpc bench --peer LIBRARY` can measure its codec.
///
/// Work comes in three steps. Only the middle one is timed, so a peer converts to and from its own
/// formats in the other two. All calls come from one thread. Arrays hold frame after frame, and
/// are valid only during the call. A bit takes one byte, 0 or 1.
#pragma once

#include <stddef.h> // NOLINT(modernize-deprecated-headers): this is a C header
#include <stdint.h> // NOLINT(modernize-deprecated-headers)

#ifdef __cplusplus
extern "C" {
#endif

/// The version of this interface.
#define NR_LDPC_PEER_VERSION 1

/// A code block of TS 38.212 with rv 0 and no interleaver. Each message ends in its CRC24B.
///
/// It includes the parity-check matrix of the layers in use, for codecs that do not know the
/// standard. The columns are the message, any filler, and the parity bits. The first 2Z columns are
/// not sent.
struct nr_ldpc_peer_code {
    /// The information bits in a frame, with the CRC.
    int32_t k;
    /// The transmitted bits in a frame.
    int32_t n;
    /// 1 or 2, or 0 for a code that is not 5G's.
    int32_t base_graph;
    /// The lifting size Z.
    int32_t lifting_size;
    /// The iteration limit. A decoder may stop early, on the parity checks or on the CRC.
    int32_t iterations;
    /// The number of rows of the matrix.
    int32_t check_count;
    /// The number of columns of the matrix.
    int32_t column_count;
    /// `check_count + 1` offsets into `columns`.
    const int32_t* row_starts;
    /// The columns of the ones. Those of row i start at `row_starts[i]`, and end in front of
    /// `row_starts[i + 1]`.
    const int32_t* columns;
};

/// Returns NR_LDPC_PEER_VERSION.
int nr_ldpc_peer_version(void);
/// Returns a short name for the tables, in UTF-8.
const char* nr_ldpc_peer_name(void);
/// A peer that exports this function also gets codes other than 5G's. It is never called. The first
/// k columns of such a code hold the message, and the first n are sent.
void nr_ldpc_peer_takes_any_matrix(void);

/// Makes a codec.
/// @param code The code.
/// @return A handle for the other functions, or NULL if the peer does not support this code.
void* nr_ldpc_peer_open(const struct nr_ldpc_peer_code* code);
/// Frees a codec.
/// @param codec The handle from nr_ldpc_peer_open().
void nr_ldpc_peer_close(void* codec);

/// Copies a batch into the decoder's own format.
/// @param codec The handle.
/// @param llrs n true LLRs for each frame. A positive LLR means bit 1.
/// @param frames The number of frames.
void nr_ldpc_peer_load_llrs(void* codec, const float* llrs, size_t frames);
/// Decodes the batch that was loaded. This step is timed.
/// @param codec The handle.
void nr_ldpc_peer_decode(void* codec);

/// Hands over the decoded batch.
/// @param codec The handle.
/// @param[out] bits Room for k bits for each frame.
void nr_ldpc_peer_read_messages(void* codec, uint8_t* bits);

/// Copies a batch into the encoder's own format. A peer without an encoder leaves out this function
/// and the next two.
/// @param codec The handle.
/// @param bits k bits for each frame.
/// @param frames The number of frames.
void nr_ldpc_peer_load_messages(void* codec, const uint8_t* bits, size_t frames);
/// Encodes the batch that was loaded. This step is timed.
/// @param codec The handle.
void nr_ldpc_peer_encode(void* codec);

/// Hands over the encoded batch.
/// @param codec The handle.
/// @param[out] bits Room for n bits for each frame.
void nr_ldpc_peer_read_codewords(void* codec, uint8_t* bits);

#ifdef __cplusplus
}
#endif
