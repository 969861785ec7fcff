#include "base/require.h"
#include "matrix/alist.h"
#include "matrix/standards.h"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <fstream>

namespace gr::nr_ldpc
{
namespace
{

ParityChecks transposed(const ParityChecks& given)
{
    ParityChecks turned{static_cast<int>(given.rows.size()),
                        std::vector<std::vector<int>>(given.columns)};
    for (int row = 0; row < turned.columns; ++row)
        for (const int column : given.rows[row])
            turned.rows[column].push_back(row);
    return turned;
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

/// A generator is dense, and mostly starts with an identity.
bool looks_like_generator(const ParityChecks& matrix)
{
    const auto columns = transposed(matrix).rows;
    const size_t rows = matrix.rows.size();
    size_t identity = 0, others = 0, ones = 0;
    for (size_t column = 0; column < columns.size(); ++column) {
        identity += columns[column] == std::vector{static_cast<int>(column)};
        others += columns[column].size() > 1;
        ones += columns[column].size() > 1 ? columns[column].size() : 0;
    }
    return (identity == rows && rows > 1) || (rows >= 16 && 4 * ones > others * rows);
}

/// Each column that holds no bit of the message is the sum of some that do.
void turn_generator_into_checks(Matrix::Recipe& recipe, const std::string& file)
{
    const auto columns = transposed(recipe.checks).rows;
    const std::vector<int> message = own_columns(columns, recipe.checks.rows.size());
    if (std::count(message.begin(), message.end(), -1) > 0)
        refuse(file, " is not allowed as a generator: it must be systematic, with a column of its "
                     "own for each row");
    recipe.checks.rows.clear();
    for (const int column : other_columns("message", message, recipe.checks.columns)) {
        std::vector<int>& check = recipe.checks.rows.emplace_back(1, column);
        for (const int row : columns[column])
            check.push_back(message[row]);
    }
    if (recipe.message == MessageColumns("auto"))
        recipe.message = message;
}

void read_file(Matrix::Recipe& recipe, const std::string& path, const std::string& holds)
{
    std::ifstream file(std::filesystem::u8path(path), std::ios::binary);
    if (!file || std::filesystem::is_directory(std::filesystem::u8path(path)))
        refuse("code='", path, "' is not allowed: it is no file that can be read");
    ParityChecks& checks = recipe.checks = read_alist(file, path);
    if (holds == "auto" && static_cast<int>(checks.rows.size()) > checks.columns)
        refuse(path, ", line 1: a matrix of ", checks.columns, " columns and ", checks.rows.size(),
               " rows looks transposed. Give holds='transposed', or holds='checks' if it is not");
    if (holds == "auto" && looks_like_generator(checks))
        refuse(path,
               " looks like a generator matrix, and a decoder needs the sparse parity checks. "
               "If you have no file of those, give holds='generator'. If these are checks, give "
               "holds='checks'");
    if (holds == "transposed")
        checks = transposed(checks);
    if (holds == "generator")
        turn_generator_into_checks(recipe, path);
    if (recipe.message == MessageColumns("auto") && checks.columns <= most_columns_in_gr_fec)
        recipe.message = "gr-fec";
}

/// Those that share the longest start with it, or else one of each family.
std::string names_like(const std::string& name)
{
    const std::vector<std::string> names = code_names();
    for (size_t length = name.size(); length >= 3; --length) {
        std::string alike;
        for (const std::string& known : names)
            if (known.compare(0, length, name, 0, length) == 0)
                alike += joined(alike.empty() ? "" : ", ", known);
        if (!alike.empty())
            return alike;
    }
    return "802.11n-1944-1/2, ccsds-ar4ja-1024-1/2, ccsds-c2, dvb-s2-64800-3/4";
}

} // namespace

MatrixCode load_code(const std::string& name_or_path, std::vector<int> punctured,
                     const MessageColumns& message, const std::string& holds)
{
    const std::string content =
        require_choice("holds", holds, {"auto", "checks", "transposed", "generator"});
    std::string name = name_or_path;
    std::transform(name.begin(), name.end(), name.begin(), [](unsigned char letter) {
        return static_cast<char>(letter == '_' ? '-' : std::tolower(letter));
    });
    if (std::optional<Matrix::Recipe> recipe = standard_recipe(name)) {
        if (content != "auto")
            refuse("holds='", holds, "' is not allowed with ", name, ": it is for files");
        recipe->source = name;
        const std::vector<int> usual = recipe->punctured;
        if (message != MessageColumns("auto"))
            recipe->message = message;
        else if (punctured.empty())
            recipe->name = name;
        for (const int column : punctured)
            if (!std::binary_search(usual.begin(), usual.end(), column))
                recipe->punctured.push_back(column);
        return Matrix::make(std::move(*recipe));
    }
    if (std::error_code error;
        !std::filesystem::exists(std::filesystem::u8path(name_or_path), error))
        refuse("code='", name_or_path,
               "' is not allowed: it must be an alist file that exists, or a name such as ",
               names_like(name));
    Matrix::Recipe recipe{{}, std::move(punctured), message};
    read_file(recipe, name_or_path, content);
    return Matrix::make(std::move(recipe));
}

} // namespace gr::nr_ldpc
