#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>
#include <vector>

namespace gr::nr_ldpc
{

/// A line of tables/tuned.csv or tables/ladder.csv: some numbers, then a letter for each row.
template <size_t count>
struct StoredSequence {
    std::array<int, count> numbers{};
    /// A to Z, then a to t.
    std::string_view letters;

    std::vector<int> rows() const
    {
        std::vector<int> all;
        for (const char letter : letters)
            all.push_back(letter >= 'a' ? letter - 'a' + 26 : letter - 'A');
        return all;
    }
};

template <size_t count>
std::vector<StoredSequence<count>> parse_sequences(std::string_view text)
{
    const auto take_until = [&](char separator) {
        const std::string_view field = text.substr(0, text.find(separator));
        text.remove_prefix(field.size() + 1);
        return field;
    };
    std::vector<StoredSequence<count>> parsed;
    while (text.size() > 1) {
        auto& line = parsed.emplace_back();
        for (int& number : line.numbers) {
            const std::string_view field = take_until(',');
            std::from_chars(field.data(), field.data() + field.size(), number);
        }
        line.letters = take_until('\n');
    }
    return parsed;
}

} // namespace gr::nr_ldpc
