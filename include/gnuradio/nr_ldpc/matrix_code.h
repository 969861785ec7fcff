#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/code.h>

#include <string>
#include <variant>
#include <vector>

namespace gr::nr_ldpc
{

/// A binary matrix, as the columns of the ones in each of its rows.
struct ParityChecks {
    /// The number of columns.
    int columns = 0;
    /// For each row, the columns of its ones, counted from 0.
    std::vector<std::vector<int>> rows;
};

/// Which columns hold the message: a list of them in the message's order, or one of these names.
/// - "first", "last": the first or the last k columns;
/// - "gr-fec": those in which GNU Radio's own ldpc_encoder puts it;
/// - "auto": the first k columns, but for a few if the others cannot all be parity bits.
using MessageColumns = std::variant<std::string, std::vector<int>>;

/// For each block of a quasi-cyclic matrix, row by row, the shifts of its circulants. Row i of a
/// circulant has its 1 in column (i + shift) mod Z.
using Shifts = std::vector<std::vector<std::vector<int>>>;

/// Any binary LDPC code, given by its parity-check matrix.
///
/// It goes wherever a Code does, except into HARQ, and may be copied into a Code. A frame holds the
/// matrix's columns in their order, without the punctured and the shortened ones.
///
/// @code
/// const ParityChecks checks{7, {{0, 1, 3, 4}, {0, 2, 3, 5}, {1, 2, 3, 6}}};
/// const MatrixCode hamming(checks);
/// Encoder encoder(hamming);
/// @endcode
class NR_LDPC_CORE_API MatrixCode : public Code
{
public:
    static constexpr int max_size = 1 << 17, ///< The most rows, and the most columns.
        max_edges = 1 << 21,                 ///< The most ones in a matrix.
        max_weight = 1024;                   ///< The most ones in a row or in a column.

    /// Makes the code of a matrix.
    /// @param checks The matrix. Its rows may depend on each other.
    /// @param punctured The columns that are not sent, and that the decoder must find.
    /// @param message The columns that hold the message. See MessageColumns.
    /// @param shortened The columns that are known zeros. They are not sent, and hold no message.
    /// @throws std::invalid_argument The matrix is too large or leaves no room for a message, or a
    ///     list of columns does not fit it.
    explicit MatrixCode(ParityChecks checks, std::vector<int> punctured = {},
                        const MessageColumns& message = "auto", std::vector<int> shortened = {});

    /// Makes a quasi-cyclic code from its table of shifts.
    /// @param shifts The shifts of each block, from 0 to z - 1. An empty block has none.
    /// @param z The size of a block.
    /// @param punctured The columns of the whole matrix that are not sent.
    /// @param message The columns that hold the message. See MessageColumns.
    /// @param shortened The columns of the whole matrix that are known zeros.
    /// @return The code.
    /// @throws std::invalid_argument The rows differ in length, a shift is out of range, or the
    ///     constructor would refuse the matrix.
    static MatrixCode from_shifts(const Shifts& shifts, int z, std::vector<int> punctured = {},
                                  const MessageColumns& message = "auto",
                                  std::vector<int> shortened = {});

    /// Returns the name of a standard's code, or else an empty string.
    const std::string& name() const;
    /// Returns the matrix, with its punctured and shortened columns.
    const ParityChecks& parity_checks() const;
    /// Returns k columns: the place of each message bit in the matrix.
    const std::vector<int>& message_columns() const;
    /// Returns the columns that are not sent, and that the decoder must find.
    const std::vector<int>& punctured() const;
    /// Returns the columns that are known zeros, and are not sent.
    const std::vector<int>& shortened() const;
    /// Returns a sentence for the user if "auto" had to guess the message's columns, and another
    /// encoder may well use others. Otherwise it is empty.
    const std::string& warning() const;
    /// Returns, for each layer, the rows of the matrix that it updates at once.
    std::vector<std::vector<int>> layer_checks() const;

    /// Wraps a matrix that the library has prepared. It is for the library's own use.
    /// @param made The prepared matrix.
    explicit MatrixCode(std::shared_ptr<const Matrix> made) : Code(std::move(made)) {}
};

/// Returns the names of the standards' codes that load_code() knows.
NR_LDPC_CORE_API std::vector<std::string> code_names();

/// Loads a code of Wi-Fi, CCSDS or DVB by its name, or any code from an alist file.
/// @param name_or_path One of code_names(), such as "802.11n-1944-1/2", or a path.
/// @param punctured The columns that are not sent, counted from 0.
/// @param message The columns that hold the message. Here "auto" follows the standard for a named
///     code, and means "gr-fec" for a file of up to 10,000 columns.
/// @param holds What the file holds: "checks", "transposed" for checks written rows first, or
///     "generator". "auto" takes it for checks, but refuses a file that looks like one of the
///     others.
/// @param shortened The columns that are known zeros, and are not sent.
/// @param qm The bits in a symbol, for the bit interleaver of DVB-S2 and DVB-S2X. All other codes
///     allow only 1.
/// @return The code.
/// @throws std::invalid_argument There is no such name or readable file, the file is malformed, or
///     another argument does not fit the code.
NR_LDPC_CORE_API MatrixCode load_code(const std::string& name_or_path,
                                      std::vector<int> punctured = {},
                                      const MessageColumns& message = "auto",
                                      const std::string& holds = "auto",
                                      std::vector<int> shortened = {}, int qm = 1);

} // namespace gr::nr_ldpc
