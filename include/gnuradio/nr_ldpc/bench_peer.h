/* What a shared library exports so that `nr-ldpc bench --peer LIBRARY` can measure its codec.
 *
 * Work comes in three steps. Only the middle one is timed, so a peer converts to and from its own
 * formats in the other two. All calls come from one thread. Arrays hold frame after frame, and
 * are valid only during the call. A bit takes one byte, 0 or 1.
 */
#pragma once

#include <stddef.h> // NOLINT(modernize-deprecated-headers): this is a C header
#include <stdint.h> // NOLINT(modernize-deprecated-headers)

#ifdef __cplusplus
extern "C" {
#endif

#define NR_LDPC_PEER_VERSION 1

/* A code block of TS 38.212 with rv 0 and no interleaver. Each message ends in its CRC24B. */
struct nr_ldpc_peer_code {
    int32_t k;
    int32_t n;
    int32_t base_graph;
    int32_t lifting_size;
    /* The iteration limit. A decoder may stop early, on the parity checks or on the CRC. */
    int32_t iterations;
    /* The parity-check matrix of the layers in use, for codecs that do not know the standard.
     * Its columns are the message (2Z bits of which are not sent), any filler, and the parity.
     * Check i covers columns[row_starts[i]] up to, but without, columns[row_starts[i + 1]]. */
    int32_t check_count;
    int32_t column_count;
    const int32_t* row_starts;
    const int32_t* columns;
};

/* Returns NR_LDPC_PEER_VERSION. */
int nr_ldpc_peer_version(void);
/* A short name for the tables, in UTF-8. */
const char* nr_ldpc_peer_name(void);
/* A peer that exports this, which is never called, also gets codes other than 5G's. Their
 * base_graph is 0, their first k columns hold the message, and their first n are sent. */
void nr_ldpc_peer_takes_any_matrix(void);
/* A codec for this code, or NULL if the peer does not support it. */
void* nr_ldpc_peer_open(const struct nr_ldpc_peer_code* code);
void nr_ldpc_peer_close(void* codec);

/* The decoder. n true LLRs go in for each frame, positive for bit 1, and k bits come out. */
void nr_ldpc_peer_load_llrs(void* codec, const float* llrs, size_t frames);
void nr_ldpc_peer_decode(void* codec);
void nr_ldpc_peer_read_messages(void* codec, uint8_t* bits);

/* The encoder, which a peer may leave out. k bits go in for each frame, and n come out. */
void nr_ldpc_peer_load_messages(void* codec, const uint8_t* bits, size_t frames);
void nr_ldpc_peer_encode(void* codec);
void nr_ldpc_peer_read_codewords(void* codec, uint8_t* bits);

#ifdef __cplusplus
}
#endif
