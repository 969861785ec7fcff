#include "matrix/file_content.h"

#include "base/require.h"

#include <algorithm>

namespace gr::nr_ldpc
{
namespace
{

/// Without empty rows, and lying on its long side, as a generator does.
ParityChecks as_generator(ParityChecks matrix)
{
    if (static_cast<int>(matrix.rows.size()) > matrix.columns)
        matrix = transposed(matrix);
    auto& rows = matrix.rows;
    rows.erase(std::remove(rows.begin(), rows.end(), std::vector<int>()), rows.end());
    return matrix;
}

/// For each row, the first column that is in that row alone, or -1.
std::vector<int> own_columns(const std::vector<std::vector<int>>& columns, size_t rows)
{
    std::vector<int> found(rows, -1);
    for (int column = static_cast<int>(columns.size()) - 1; column >= 0; --column)
        if (columns[column].size() == 1)
            found[columns[column][0]] = column;
    return found;
}

/// A generator is dense, and mostly holds an identity.
bool looks_like_generator(const ParityChecks& matrix)
{
    const auto columns = transposed(matrix).rows;
    const size_t rows = matrix.rows.size();
    size_t leading_identity = 0, others = 0, ones = 0;
    for (size_t column = 0; column < columns.size(); ++column) {
        leading_identity += columns[column] == std::vector{static_cast<int>(column)};
        others += columns[column].size() > 1;
        ones += columns[column].size() > 1 ? columns[column].size() : 0;
    }
    const std::vector<int> own = own_columns(columns, rows);
    const bool is_systematic = std::count(own.begin(), own.end(), -1) == 0;
    const bool is_dense = rows >= 16 && 4 * ones > others * rows;
    // The columns of sparse checks with an identity, as in an LDGM code, are lighter than this.
    const bool is_heavy = ones > 24 * others;
    return (leading_identity == rows && rows > 1) || is_dense || (is_systematic && is_heavy);
}

/// Each column that holds no bit of the message is the sum of some that do.
void turn_generator_into_checks(Matrix::Recipe& recipe, const std::string& file)
{
    const ParityChecks generator = as_generator(recipe.checks);
    const auto columns = transposed(generator).rows;
    const std::vector<int> message = own_columns(columns, generator.rows.size());
    if (std::count(message.begin(), message.end(), -1) > 0)
        refuse(file, " is not allowed as a generator: it must be systematic, with a column of its "
                     "own for each row");
    recipe.checks = {generator.columns, {}};
    for (const int column : other_columns("message", message, generator.columns)) {
        std::vector<int>& check = recipe.checks.rows.emplace_back(1, column);
        for (const int row : columns[column])
            check.push_back(message[row]);
    }
    if (recipe.message == MessageColumns("auto"))
        recipe.message = message;
}

void require_checks(const ParityChecks& matrix, const std::string& file)
{
    const bool is_tall = static_cast<int>(matrix.rows.size()) > matrix.columns;
    if (looks_like_generator(as_generator(matrix)))
        refuse(file,
               " looks like a generator matrix, and a decoder needs the sparse parity checks. If "
               "you have no file of those, give holds='generator'. If these are checks, give "
               "holds='",
               is_tall ? "transposed'" : "checks'");
    if (is_tall)
        refuse(file, ": a matrix of ", matrix.columns, " columns and ", matrix.rows.size(),
               " rows looks transposed. Give holds='transposed', or holds='checks' if it is not");
}

} // namespace

MatrixCode code_of_file(Matrix::Recipe recipe, const std::string& file, const std::string& holds)
{
    const std::string content =
        require_choice("holds", holds, {"auto", "checks", "transposed", "generator"});
    if (content == "auto")
        require_checks(recipe.checks, file);
    if (content == "transposed")
        recipe.checks = transposed(recipe.checks);
    if (content == "generator")
        turn_generator_into_checks(recipe, file);
    recipe.follows_gr_fec &= recipe.checks.columns <= most_columns_in_gr_fec;
    return Matrix::make(std::move(recipe));
}

} // namespace gr::nr_ldpc
