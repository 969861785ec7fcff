#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>

#include <optional>
#include <string>

namespace gr::nr_ldpc
{

/// How TS 38.212 7.2 carries a payload: its CRC, its code blocks and their share of the bits sent.
///
/// The standard allows only sizes that split into equal code blocks. Any other size is padded
/// behind its CRC, with a one and then zeros. That is outside the standard.
class NR_LDPC_CORE_API TransportBlock
{
public:
    static constexpr int max_a = 1 << 22;
    static constexpr int max_g = 1 << 24;
    static constexpr int max_layers = 4;

    /// @param a payload bits, without CRC
    /// @param rate the target code rate, which chooses the base graph
    /// @param g transmitted bits; by default as many as give `rate`, CRCs counted as information
    /// @param qm bits in a symbol
    /// @param layers MIMO layers
    /// @param n_ref limit on each code block's circular buffer
    TransportBlock(int a, double rate, std::optional<int> g = {}, int qm = 1, int layers = 1,
                   std::optional<int> n_ref = {});

    int a() const { return a_; }
    double rate() const { return rate_; }
    int g() const { return g_; }
    int qm() const { return qm_; }
    int layers() const { return layers_; }
    std::optional<int> n_ref() const { return n_ref_; }

    /// The CRC of the whole payload: "16" or "24A".
    std::string crc() const;
    int base_graph() const { return base_graph_; }
    /// C.
    int code_blocks() const { return code_blocks_; }
    /// K': the bits of each code block, with its CRC and without filler.
    int k() const { return k_; }
    int lifting_size() const { return lifting_size_; }
    int filler_bits() const;
    /// 0 for every size that the standard allows, and otherwise fewer than the code blocks.
    int padding_bits() const;

    /// One code block. Its n is its share of the g bits, E of 5.4.2.1.
    Code code(int index = 0, int rv = 0) const;
    /// Where a code block starts among the g bits.
    int offset(int index) const;

private:
    int a_;
    double rate_;
    int qm_, layers_;
    std::optional<int> n_ref_;
    int base_graph_, code_blocks_, k_, lifting_size_, g_;
};

/// An entry of the MCS tables of TS 38.214. Tables 1 to 4 are those of 5.1.3.1, and 5 and 6 are
/// 6.1.4.1-1 and -2, for transform precoding.
struct Mcs {
    int qm;
    double rate;
};

/// Throws for a reserved index, and says which modulation it stands for.
NR_LDPC_CORE_API Mcs mcs_entry(int mcs_table, int mcs);
/// @param pi2_bpsk whether tp-pi2BPSK is configured, which tables 5 and 6 alone allow
NR_LDPC_CORE_API Mcs mcs_entry(int mcs_table, int mcs, bool pi2_bpsk);

/// TS 38.214 5.1.3.2. `n_re` counts the resource elements of one PRB; at most 156 are used.
NR_LDPC_CORE_API int transport_block_size(int n_prb, int n_re, int mcs_table, int mcs,
                                          int layers = 1);
/// The same with the scaling factor S of paging and random access: 1, 0.5 or 0.25.
NR_LDPC_CORE_API int transport_block_size(int n_prb, int n_re, int mcs_table, int mcs, int layers,
                                          double tb_scaling);
NR_LDPC_CORE_API int transport_block_size(int n_prb, int n_re, int mcs_table, int mcs, int layers,
                                          double tb_scaling, bool pi2_bpsk);

/// Nref of TS 38.212 5.4.2.1, for a block of `code_blocks` code blocks. The others are the most
/// that the cell is configured for: the resource blocks of a bandwidth part, Qm and the layers.
NR_LDPC_CORE_API int limited_buffer_n_ref(int code_blocks, int max_prb, int max_qm = 6,
                                          int max_layers = 4);

/// The seed of the scrambling of PDSCH and PUSCH, TS 38.211 7.3.1.1 and 6.3.1.1.
/// @param cell_id the physical cell identity, or the data scrambling identity that replaces it
NR_LDPC_CORE_API int scrambling_c_init(int rnti, int cell_id, int codeword = 0);

} // namespace gr::nr_ldpc
