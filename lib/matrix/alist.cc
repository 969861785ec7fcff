#include "matrix/alist.h"

#include "base/require.h"
#include "matrix/matrix.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <numeric>
#include <optional>

namespace gr::nr_ldpc
{
namespace
{

/// The numbers of a text, whatever its line ends, and without its comments.
class Numbers
{
public:
    Numbers(std::istream& text, const std::string& file) : text_(*text.rdbuf()), file_(file)
    {
        for (const int mark : {0xEF, 0xBB, 0xBF})
            if (text_.sgetc() == mark)
                text_.sbumpc();
    }

    /// That of the last number.
    int line() const { return line_of_number_; }

    template <typename... Parts>
    [[noreturn]] void fail_at(int line, const Parts&... parts) const
    {
        refuse(file_, ", line ", line, ": ", parts...);
    }

    std::optional<int> next_if_any()
    {
        skip_space();
        std::string word;
        for (; text_.sgetc() != EOF && !is_space(text_.sgetc()) && word.size() < 16; text_.sbumpc())
            word += std::isprint(text_.sgetc()) != 0 ? static_cast<char>(text_.sgetc()) : '?';
        if (word.empty())
            return {};
        line_of_number_ = line_;
        if (word.size() > 9 || word.find_first_not_of("0123456789") != std::string::npos)
            fail_at(
                line_, "'", word,
                "' is not allowed: an alist is plain text, of whole numbers from 0 to 999999999");
        return std::stoi(word);
    }

    int next(const char* wanted)
    {
        const std::optional<int> number = next_if_any();
        if (!number)
            fail_at(line(), "the file ends here, and lacks ", wanted);
        return *number;
    }

private:
    static bool is_space(int letter) { return std::isspace(letter) != 0 || letter == '#'; }

    void skip_space()
    {
        constexpr int64_t most_bytes = int64_t{1} << 29;
        bool is_comment = false;
        for (int letter = text_.sgetc(); letter != EOF && (is_comment || is_space(letter));) {
            const int following = text_.snextc();
            const bool ends_line = letter == '\n' || (letter == '\r' && following != '\n');
            is_comment = !ends_line && (is_comment || letter == '#');
            line_ += ends_line;
            letter = following;
            if (++skipped_ > most_bytes)
                fail_at(line_, "the file is far longer than any alist that is allowed");
        }
    }

    std::streambuf& text_;
    const std::string& file_;
    int line_ = 1, line_of_number_ = 1;
    int64_t skipped_ = 0;
};

/// The columns or the rows.
struct Side {
    const char* name;
    int count = 0, largest_weight = 0;
    std::vector<int> weights{}, lines{};
    std::vector<std::vector<int>> lists{};
};

class AlistReader
{
public:
    AlistReader(std::istream& text, const std::string& file) : numbers_(text, file) {}

    ParityChecks read()
    {
        for (Side& side : sides_)
            side.count = numbers_.next("the size of the matrix");
        at_this_line([&] { require_size(sides_[1].count, sides_[0].count); });
        for (Side& side : sides_)
            side.largest_weight = numbers_.next("the largest weights");
        if (const int64_t edges = read_weights(sides_[0]), others = read_weights(sides_[1]);
            edges != others)
            fail(numbers_.line(), "the weights of the columns add up to ", edges,
                 ", but those of the rows to ", others);
        read_lists(sides_[0], sides_[1]);
        read_lists(sides_[1], sides_[0]);
        while (const auto more = numbers_.next_if_any())
            if (*more != 0)
                fail(numbers_.line(), "the matrix has ended, but the file goes on");
        require_agreement();
        return {sides_[0].count, std::move(sides_[1].lists)};
    }

private:
    /// Lists may be wrapped anyhow. But if a file fails, a line of the wrong length was its cause.
    template <typename... Parts>
    [[noreturn]] void fail(int line, const Parts&... parts) const
    {
        if (odd_line_)
            numbers_.fail_at(odd_line_->first, odd_line_->second);
        numbers_.fail_at(line, parts...);
    }

    template <typename Check>
    void at_this_line(Check check) const
    {
        try {
            check();
        } catch (const std::invalid_argument& error) {
            numbers_.fail_at(numbers_.line(), error.what());
        }
    }

    /// Reads a list that usually fills one line. Zeros pad those of the ones.
    std::vector<int> read_list(int length, bool is_padded, const std::string& what)
    {
        std::vector<int> list;
        for (int line = list_line_; static_cast<int>(list.size()) < length;) {
            const auto number = numbers_.next_if_any();
            if (!number)
                fail(numbers_.line(), "the file ends here, before the end of ", what);
            if (is_padded && *number == 0)
                continue;
            if (!odd_line_ && list.empty() && numbers_.line() == line)
                odd_line_ = {line, joined("there are too many numbers for ", last_list_)};
            if (!odd_line_ && !list.empty() && numbers_.line() != line)
                odd_line_ = {line, joined("there are ", list.size(), " numbers for ", what,
                                          ", and there must be ", length)};
            line = list_line_ = numbers_.line();
            list.push_back(*number);
        }
        if (length > 0)
            last_list_ = what;
        return list;
    }

    int64_t read_weights(Side& side)
    {
        side.weights = read_list(side.count, false, joined("the weights of the ", side.name, "s"));
        const int largest = *std::max_element(side.weights.begin(), side.weights.end());
        if (largest > side.largest_weight)
            fail(numbers_.line(), "a ", side.name, " has the weight ", largest,
                 ", but the largest was given as ", side.largest_weight);
        const int64_t edges = std::accumulate(side.weights.begin(), side.weights.end(), int64_t{0});
        at_this_line([&] { require_edges(edges); });
        return edges;
    }

    void read_lists(Side& side, const Side& other)
    {
        for (int index = 0; index < side.count; ++index) {
            const std::string what = std::string(side.name) + " " + std::to_string(index + 1);
            std::vector<int>& list =
                side.lists.emplace_back(read_list(side.weights[index], true, what));
            side.lines.push_back(numbers_.line());
            std::sort(list.begin(), list.end());
            if (!list.empty() && list.back() > other.count)
                fail(numbers_.line(), what, " names ", other.name, " ", list.back(),
                     ", but there are only ", other.count);
            if (const auto twice = std::adjacent_find(list.begin(), list.end());
                twice != list.end())
                fail(numbers_.line(), what, " names ", other.name, " ", *twice, " twice");
            for (int& entry : list)
                --entry;
        }
    }

    void require_agreement() const
    {
        const auto& [columns, rows] = sides_;
        for (int column = 0; column < columns.count; ++column)
            for (const int row : columns.lists[column])
                if (!std::binary_search(rows.lists[row].begin(), rows.lists[row].end(), column))
                    fail(columns.lines[column], "column ", column + 1, " names row ", row + 1,
                         ", but that row, in line ", rows.lines[row], ", does not name it");
    }

    Numbers numbers_;
    std::array<Side, 2> sides_{{{"column"}, {"row"}}};
    int list_line_ = 0;
    std::string last_list_;
    std::optional<std::pair<int, std::string>> odd_line_;
};

} // namespace

ParityChecks read_alist(std::istream& text, const std::string& file)
{
    return AlistReader(text, file).read();
}

} // namespace gr::nr_ldpc
