#include "base/require.h"
#include "matrix/alist.h"
#include "matrix/file_content.h"
#include "matrix/standards.h"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <fstream>

namespace gr::nr_ldpc
{
namespace
{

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

void add_missing(std::vector<int>& usual, const std::vector<int>& more)
{
    const std::vector<int> before = usual;
    for (const int column : more)
        if (!std::binary_search(before.begin(), before.end(), column))
            usual.push_back(column);
}

} // namespace

MatrixCode load_code(const std::string& name_or_path, std::vector<int> punctured,
                     const MessageColumns& message, const std::string& holds,
                     std::vector<int> shortened, int qm)
{
    std::string name = name_or_path;
    std::transform(name.begin(), name.end(), name.begin(), [](unsigned char letter) {
        return static_cast<char>(letter == '_' ? '-' : std::tolower(letter));
    });
    if (std::optional<Matrix::Recipe> recipe = standard_recipe(name)) {
        if (require_choice("holds", holds, {"auto", "checks", "transposed", "generator"}) != "auto")
            refuse("holds='", holds, "' is not allowed with ", name, ": it is for files");
        const bool has_own_message = message != MessageColumns("auto");
        recipe->source = name;
        if (!has_own_message && punctured.empty() && shortened.empty())
            recipe->name = name;
        if (has_own_message)
            recipe->message = message;
        add_missing(recipe->punctured, punctured);
        add_missing(recipe->shortened, shortened);
        recipe->interleaver = standard_interleaver(name, qm);
        return Matrix::make(std::move(*recipe));
    }
    const std::filesystem::path path = std::filesystem::u8path(name_or_path);
    if (std::error_code error; !std::filesystem::exists(path, error))
        refuse("code='", name_or_path,
               "' is not allowed: it must be a file that exists, or a name such as ",
               names_like(name));
    std::ifstream file(path, std::ios::binary);
    if (!file || std::filesystem::is_directory(path))
        refuse("code='", name_or_path, "' is not allowed: it is no file that can be read");
    Matrix::Recipe recipe{read_alist(file, name_or_path), std::move(punctured), message, 0,
                          std::move(shortened)};
    recipe.interleaver = standard_interleaver("", qm);
    recipe.follows_gr_fec = true;
    return code_of_file(std::move(recipe), name_or_path, holds);
}

} // namespace gr::nr_ldpc
