#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>

#include <optional>
#include <string>

namespace gr::nr_ldpc
{

/// The format of a 5G transport block: its CRC, its code blocks and their rate matching.
///
/// It follows TS 38.212 7.2, and holds no data. The standard allows only sizes that split into
/// equal code blocks. Any other size is padded behind its CRC, with a one and then zeros. That is
/// outside the standard.
///
/// @code
/// const TransportBlock block(20496, 0.5);
/// const int count = block.code_blocks(); // 3
/// @endcode
class NR_LDPC_CORE_API TransportBlock
{
public:
    /// The largest payload, in bits.
    static constexpr int max_a = 1 << 22;
    /// The most transmitted bits.
    static constexpr int max_g = 1 << 24;
    /// The most MIMO layers.
    static constexpr int max_layers = 4;

    /// Makes a format.
    /// @param a The payload in bits, without CRC.
    /// @param rate The target code rate, above 0 and up to 1. With `a`, it chooses the base graph.
    /// @param g The transmitted bits, a multiple of `qm * layers`. By default there are as many as
    ///     give `rate`, with the CRCs counted as information.
    /// @param qm The bits in a symbol: 1, 2, 4, 6, 8 or 10.
    /// @param layers The MIMO layers.
    /// @param n_ref The limit on each code block's circular buffer in bits. By default there is
    ///     none.
    /// @throws std::invalid_argument An argument is out of range, or does not fit the others.
    TransportBlock(int a, double rate, std::optional<int> g = {}, int qm = 1, int layers = 1,
                   std::optional<int> n_ref = {});

    /// Returns the payload in bits, without CRC.
    int a() const { return a_; }
    /// Returns the target code rate, as it was given.
    double rate() const { return rate_; }
    /// Returns the transmitted bits of all code blocks together.
    int g() const { return g_; }
    /// Returns the bits in a symbol.
    int qm() const { return qm_; }
    /// Returns the number of MIMO layers.
    int layers() const { return layers_; }
    /// Returns the limit on each code block's circular buffer in bits, if there is one.
    std::optional<int> n_ref() const { return n_ref_; }

    /// Returns the CRC of the whole payload: "16" or "24A".
    std::string crc() const;
    /// Returns the base graph, 1 or 2.
    int base_graph() const { return base_graph_; }
    /// Returns C, the number of code blocks.
    int code_blocks() const { return code_blocks_; }
    /// Returns K', the information bits of each code block, with its CRC and without filler.
    int k() const { return k_; }
    /// Returns the lifting size Z of each code block.
    int lifting_size() const { return lifting_size_; }
    /// Returns the filler bits of each code block.
    int filler_bits() const;
    /// Returns the bits that are added behind the CRC to make the code blocks equal. It is 0 for
    /// every size that the standard allows.
    int padding_bits() const;

    /// Gives the code of one code block.
    /// @param index The code block's number, from 0.
    /// @param rv The redundancy version, from 0 to 3.
    /// @return A code whose n is this code block's share of the g bits, E of 5.4.2.1.
    /// @throws std::invalid_argument An argument is out of range.
    Code code(int index = 0, int rv = 0) const;

    /// Says where a code block starts among the g transmitted bits.
    /// @param index The code block's number, from 0. The value code_blocks() gives the end.
    /// @return The offset, in bits.
    /// @throws std::invalid_argument The index is out of range.
    int offset(int index) const;

private:
    int a_;
    double rate_;
    int qm_, layers_;
    std::optional<int> n_ref_;
    int base_graph_, code_blocks_, k_, lifting_size_, g_;
};

/// A modulation and coding scheme: one entry of the MCS tables of TS 38.214.
struct Mcs {
    /// The bits in a symbol.
    int qm;
    /// The target code rate, as a fraction of 1.
    double rate;
};

/// Looks up a modulation and coding scheme.
/// @param mcs_table 1 to 4 for the tables of TS 38.214 5.1.3.1. 5 and 6 stand for tables 6.1.4.1-1
///     and -2, which are those for transform precoding.
/// @param mcs The index in that table, from 0.
/// @return The entry.
/// @throws std::invalid_argument There is no such entry. For a reserved index, the message says
///     which modulation it stands for.
NR_LDPC_CORE_API Mcs mcs_entry(int mcs_table, int mcs);

/// Looks up a modulation and coding scheme where pi/2-BPSK may be configured.
/// @param mcs_table The table, from 1 to 6.
/// @param mcs The index in that table, from 0.
/// @param pi2_bpsk Whether tp-pi2BPSK is configured. Only tables 5 and 6 allow it.
/// @return The entry.
/// @throws std::invalid_argument There is no such entry, or the index is a reserved one.
NR_LDPC_CORE_API Mcs mcs_entry(int mcs_table, int mcs, bool pi2_bpsk);

/// Computes the size of the transport block in an allocation, by TS 38.214 5.1.3.2.
/// @param n_prb The resource blocks, from 1 to 275.
/// @param n_re The resource elements for data in one of them, from 1 to 168. At most 156 count.
/// @param mcs_table The MCS table, from 1 to 6.
/// @param mcs The index in that table.
/// @param layers The MIMO layers, from 1 to 4.
/// @return The payload in bits, without CRC.
/// @throws std::invalid_argument An argument is out of range, or the MCS index is a reserved one.
NR_LDPC_CORE_API int transport_block_size(int n_prb, int n_re, int mcs_table, int mcs,
                                          int layers = 1);

/// Computes the size of a transport block for paging or random access.
/// @param n_prb, n_re, mcs_table, mcs, layers The allocation, as in the first overload.
/// @param tb_scaling The scaling factor S: 1, 0.5 or 0.25.
/// @return The payload in bits, without CRC.
/// @throws std::invalid_argument An argument is out of range, or the MCS index is a reserved one.
NR_LDPC_CORE_API int transport_block_size(int n_prb, int n_re, int mcs_table, int mcs, int layers,
                                          double tb_scaling);

/// Computes the size of a transport block where pi/2-BPSK may be configured.
/// @param n_prb, n_re, mcs_table, mcs, layers The allocation, as in the first overload.
/// @param tb_scaling The scaling factor S: 1, 0.5 or 0.25.
/// @param pi2_bpsk Whether tp-pi2BPSK is configured. Only tables 5 and 6 allow it.
/// @return The payload in bits, without CRC.
/// @throws std::invalid_argument An argument is out of range, or the MCS index is a reserved one.
NR_LDPC_CORE_API int transport_block_size(int n_prb, int n_re, int mcs_table, int mcs, int layers,
                                          double tb_scaling, bool pi2_bpsk);

/// Computes the limit on the circular buffer that a cell applies, by TS 38.212 5.4.2.1.
/// @param code_blocks How many code blocks the transport block has.
/// @param max_prb The resource blocks of the widest configured bandwidth part, from 1 to 275.
/// @param max_qm 6, or 8 or 10 where the MCS table of 256QAM or 1024QAM is configured.
/// @param max_layers The most MIMO layers that are configured, from 1 to 8. At most 4 count.
/// @return Nref, the limit for each code block in bits.
/// @throws std::invalid_argument An argument is out of range.
NR_LDPC_CORE_API int limited_buffer_n_ref(int code_blocks, int max_prb, int max_qm = 6,
                                          int max_layers = 4);

/// Computes the scrambling seed of a PDSCH or PUSCH, by TS 38.211 7.3.1.1 and 6.3.1.1.
/// @param rnti The RNTI, from 0 to 0xFFFF.
/// @param cell_id The physical cell identity, or the data scrambling identity that replaces it,
///     from 0 to 1023.
/// @param codeword 1 for the second codeword of a PDSCH, and otherwise 0.
/// @return The seed `c_init`.
/// @throws std::invalid_argument An argument is out of range.
NR_LDPC_CORE_API int scrambling_c_init(int rnti, int cell_id, int codeword = 0);

} // namespace gr::nr_ldpc
