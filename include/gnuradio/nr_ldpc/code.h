#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include <memory>
#include <optional>
#include <vector>

namespace gr::nr_ldpc
{

struct Matrix;

/// One code block of TS 38.212: its LDPC code (5.3.2) and its rate matching (5.4.2).
/// It may also hold a MatrixCode, whose base graph is 0 and which has no circular buffer.
///
/// Every constructor and function of this library throws std::invalid_argument for a bad
/// argument, naming the parameter, its value and what is allowed.
class NR_LDPC_CORE_API Code
{
public:
    static constexpr int max_n = 1 << 22;

    /// @param k information bits, with any CRC and without filler (K')
    /// @param n transmitted bits (E)
    /// @param base_graph 1 or 2; by default the choice of 7.2.2 for k bits at the rate k/n
    /// @param rv redundancy version, 0 to 3
    /// @param qm bits in a symbol, for the bit interleaver; 1 leaves the order alone
    /// @param n_ref limit on the circular buffer
    /// @param lifting_size Z; by default the choice of 5.2.2
    Code(int k, int n, std::optional<int> base_graph = {}, int rv = 0, int qm = 1,
         std::optional<int> n_ref = {}, std::optional<int> lifting_size = {});

    int k() const { return k_; }
    int n() const { return n_; }
    int base_graph() const { return base_graph_; }
    int rv() const { return rv_; }
    int qm() const { return qm_; }
    std::optional<int> n_ref() const { return n_ref_; }
    int lifting_size() const { return lifting_size_; }

    double rate() const { return static_cast<double>(k_) / n_; }
    int filler_bits() const;
    /// N: the encoder's output before rate matching, 66Z or 50Z bits.
    int mother_length() const;
    /// Ncb: the length of the circular buffer, filler included.
    int buffer_length() const;
    /// k0: where this redundancy version starts in the circular buffer.
    int start_position() const;
    /// The base-graph rows that are decoded: the core four, and those with a transmitted parity
    /// bit.
    std::vector<int> layers() const;

    /// Null for a 5G code. What it points to is the library's own.
    const Matrix* matrix() const { return matrix_.get(); }

protected:
    explicit Code(std::shared_ptr<const Matrix> made);

private:
    int k_, n_, base_graph_, rv_, qm_;
    std::optional<int> n_ref_;
    int lifting_size_, matrix_layers_ = 0;
    std::shared_ptr<const Matrix> matrix_;
};

} // namespace gr::nr_ldpc
