#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include <memory>
#include <optional>
#include <vector>

namespace gr::nr_ldpc
{

/// The library's own form of a parity-check matrix.
struct Matrix;

/// A 5G NR code block: its LDPC code and its rate matching (TS 38.212 5.3.2 and 5.4.2).
///
/// It may also hold a MatrixCode, whose base graph is 0 and which has no circular buffer.
/// Throughout this library, a bad argument throws std::invalid_argument. The message names the
/// parameter, its value and what is allowed.
///
/// @code
/// const Code code(528, 1320);
/// const int z = code.lifting_size(); // 72
/// @endcode
class NR_LDPC_CORE_API Code
{
public:
    /// The most transmitted bits in a frame.
    static constexpr int max_n = 1 << 22;

    /// Makes a code.
    /// @param k K', the information bits with any CRC and without filler. Base graph 1 takes up to
    ///     8,448, and base graph 2 up to 3,840.
    /// @param n E, the transmitted bits. It must be a multiple of `qm`.
    /// @param base_graph 1 or 2. By default it is the choice of 7.2.2 for k bits at the rate k/n.
    /// @param rv The redundancy version, from 0 to 3.
    /// @param qm The bits in a symbol, for the bit interleaver: 1, 2, 4, 6, 8 or 10. With 1, the
    ///     bits keep their order.
    /// @param n_ref The limit on the circular buffer, in bits. By default there is none.
    /// @param lifting_size Z. By default it is the choice of 5.2.2.
    /// @throws std::invalid_argument An argument is out of range, or does not fit the others.
    Code(int k, int n, std::optional<int> base_graph = {}, int rv = 0, int qm = 1,
         std::optional<int> n_ref = {}, std::optional<int> lifting_size = {});

    /// Returns the information bits in a frame, with any CRC and without filler.
    int k() const { return k_; }
    /// Returns the transmitted bits in a frame.
    int n() const { return n_; }
    /// Returns the base graph: 1 or 2, or 0 for a MatrixCode.
    int base_graph() const { return base_graph_; }
    /// Returns the redundancy version, from 0 to 3.
    int rv() const { return rv_; }
    /// Returns the bits in a symbol that the bit interleaver is set for.
    int qm() const { return qm_; }
    /// Returns the limit on the circular buffer in bits, if there is one.
    std::optional<int> n_ref() const { return n_ref_; }
    /// Returns the lifting size Z, which is the size of a circulant.
    int lifting_size() const { return lifting_size_; }

    /// Returns the code rate, k / n.
    double rate() const { return static_cast<double>(k_) / n_; }
    /// Returns how many known zeros fill the message up to the base graph's size.
    int filler_bits() const;
    /// Returns N, the bits before rate matching: 66Z or 50Z, or n for a MatrixCode.
    int mother_length() const;
    /// Returns Ncb, the bits in the circular buffer, with the filler.
    int buffer_length() const;
    /// Returns k0, the bit of the circular buffer at which this redundancy version starts.
    int start_position() const;
    /// Returns the layers in use. On a 5G code, those are the first four rows of the base graph,
    /// and each row with a transmitted parity bit.
    std::vector<int> layers() const;

    /// Returns the library's own form of a MatrixCode, or null for a 5G code.
    const Matrix* matrix() const { return matrix_.get(); }

protected:
    /// Makes the code of a matrix, for MatrixCode.
    /// @param made The prepared matrix.
    explicit Code(std::shared_ptr<const Matrix> made);

private:
    int k_, n_, base_graph_, rv_, qm_;
    std::optional<int> n_ref_;
    int lifting_size_, matrix_layers_ = 0;
    std::shared_ptr<const Matrix> matrix_;
};

} // namespace gr::nr_ldpc
