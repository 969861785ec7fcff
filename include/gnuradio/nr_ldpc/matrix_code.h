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
    int columns = 0;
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

/// Any binary LDPC code. It goes wherever a Code does, and may be copied into one.
///
/// A frame holds the columns of the matrix in their order, without the punctured ones and the
/// shortened ones. A shortened column is always 0, so it holds no bit of the message.
class NR_LDPC_CORE_API MatrixCode : public Code
{
public:
    /// The most columns or rows, the most ones, and the most ones in a row or in a column.
    static constexpr int max_size = 1 << 17, max_edges = 1 << 21, max_weight = 1024;

    /// The rows may depend on each other.
    explicit MatrixCode(ParityChecks checks, std::vector<int> punctured = {},
                        const MessageColumns& message = "auto", std::vector<int> shortened = {});
    static MatrixCode from_shifts(const Shifts& shifts, int z, std::vector<int> punctured = {},
                                  const MessageColumns& message = "auto",
                                  std::vector<int> shortened = {});

    /// That of a standard's code, or else empty.
    const std::string& name() const;
    const ParityChecks& parity_checks() const;
    const std::vector<int>& message_columns() const;
    const std::vector<int>& punctured() const;
    const std::vector<int>& shortened() const;
    /// Empty, unless message="auto" had to guess and another encoder may well have chosen other
    /// columns. It is then a sentence to show to the user.
    const std::string& warning() const;
    /// For each layer, the rows of the matrix that it updates at once.
    std::vector<std::vector<int>> layer_checks() const;

    /// For the library's own use.
    explicit MatrixCode(std::shared_ptr<const Matrix> made) : Code(std::move(made)) {}
};

/// The names of the standards' codes.
NR_LDPC_CORE_API std::vector<std::string> code_names();

/// A standard's code, such as "802.11n-1944-1/2", or the code of an alist file.
///
/// For a file that gr-fec could encode, a `message` of "auto" means "gr-fec".
/// @param holds what the file holds: "checks", "transposed" for checks written rows first, or
///     "generator". With "auto" it holds checks, but is refused if it looks like one of the others.
/// @param qm bits in a symbol, for the bit interleaver of DVB-S2 and DVB-S2X
NR_LDPC_CORE_API MatrixCode load_code(const std::string& name_or_path,
                                      std::vector<int> punctured = {},
                                      const MessageColumns& message = "auto",
                                      const std::string& holds = "auto",
                                      std::vector<int> shortened = {}, int qm = 1);

} // namespace gr::nr_ldpc
