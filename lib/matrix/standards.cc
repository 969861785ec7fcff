#include "matrix/standards.h"

#include "base/counting.h"
#include "base/require.h"
#include "base/table.h"

#include <algorithm>
#include <functional>

namespace gr::nr_ldpc
{
namespace
{

using Lines = std::vector<std::vector<int>>;
using Recipe = Matrix::Recipe;

struct Standard {
    std::string name;
    std::function<Recipe()> recipe;
};

Lines whole_numbers(const char* table)
{
    Lines lines;
    for (const std::vector<double>& line : parse_table(table))
        lines.emplace_back(line.begin(), line.end());
    return lines;
}

Recipe wifi(int n, const Lines& lines)
{
    Shifts shifts;
    for (const std::vector<int>& line : lines) {
        shifts.emplace_back();
        for (const int shift : line)
            shifts.back().emplace_back(shift < 0 ? 0 : 1, shift);
    }
    return {lifted(shifts, n / 24), {}, "first", n / 24};
}

/// EN 302 307-1, 5.3.2.
Recipe dvb_s2(int n, const Lines& groups)
{
    constexpr int z = 360;
    const int k = z * static_cast<int>(groups.size()), m = n - k;
    ParityChecks checks{n, Lines(m)};
    for (int bit = 0; bit < k; ++bit)
        for (const int address : groups[bit / z])
            checks.rows[(address + bit % z * (m / z)) % m].push_back(bit);
    for (int parity = 0; parity < m; ++parity)
        for (int row = parity; row < std::min(parity + 2, m); ++row)
            checks.rows[row].push_back(k + parity);
    return {checks, {}, "first"};
}

/// CCSDS 131.0-B, 7.4.2. The message has so many blocks of M bits: 2, 4 or 8.
Recipe ar4ja(int k, int message_blocks)
{
    // The permutations that add up in each block of the matrix for rate 4/5, with 0 for the
    // identity. The lower rates have only its last columns.
    const std::vector<Lines> sums = {
        {{}, {}, {}, {}, {}, {}, {}, {}, {0}, {}, {0, 1}},
        {{21, 22, 23}, {0}, {15, 16, 17}, {0}, {9, 10, 11}, {0}, {0}, {0}, {}, {0}, {2, 3, 4}},
        {{0}, {24, 25, 26}, {0}, {18, 19, 20}, {0}, {12, 13, 14}, {0}, {5, 6}, {}, {7, 8}, {0}}};
    const Lines table = whole_numbers(
#include "tables/ccsds_ar4ja.inc"
    );
    const int m = k / message_blocks, z = m / 4, blocks = message_blocks + 3;
    int phi_field = 3;
    for (int size = 128; size < m; size *= 2)
        ++phi_field;
    // A permutation is one circulant in each quarter of a block.
    Shifts shifts(12, Lines(size_t{4} * blocks));
    for (int row = 0; row < 12; ++row) {
        for (int block = 0, j = row % 4; block < blocks; ++block) {
            for (const int number : sums[row / 4][11 - blocks + block]) {
                const int theta = number > 0 ? table[4 * (number - 1) + j][2] : 0;
                const int phi = number > 0 ? table[4 * (number - 1) + j][phi_field] : 0;
                shifts[row][4 * block + (theta + j) % 4].push_back(phi % z);
            }
        }
    }
    return {lifted(shifts, z), counting((blocks - 1) * m, m), counting(0, k), z};
}

/// CCSDS 131.0-B, 7.3.
Recipe c2()
{
    constexpr int z = 511;
    const Lines table = whole_numbers(
#include "tables/ccsds_c2.inc"
    );
    Shifts shifts(2, Lines(16));
    // Either block of parity bits could be inverted. The standard's generator settles each by
    // whether its weight is odd, which is one more check.
    Lines weights(2);
    for (const std::vector<int>& line : table) {
        shifts[line[0]][line[1]] = {line[2], line[3]};
        for (int bit = 0; line[4] != 0 && bit < z; ++bit)
            weights[line[0]].push_back(line[1] * z + bit);
    }
    return {lifted(shifts, z), {}, counting(0, 7136), z, {}, {}, 18, 2, weights};
}

/// A code is the lines of a table that begin with its n and its rate.
void add_tabled(std::vector<Standard>& all, const char* family, const char* table,
                Recipe (*make)(int, const Lines&))
{
    const Lines lines = whole_numbers(table);
    for (auto line = lines.begin(); line != lines.end();) {
        const std::vector<int>& first = *line;
        Lines own;
        for (; line != lines.end() && std::equal(first.begin(), first.begin() + 3, line->begin());
             ++line)
            own.emplace_back(line->begin() + 3, line->end());
        all.push_back({joined(family, "-", first[0], "-", first[1], "/", first[2]),
                       [make, n = first[0], own] { return make(n, own); }});
    }
}

const std::vector<Standard>& standards()
{
    static const std::vector<Standard> listed = [] {
        std::vector<Standard> all;
        add_tabled(all, "802.11n",
#include "tables/ieee_802_11n.inc"
                   , wifi);
        for (const int k : {1024, 4096, 16384})
            for (const int blocks : {2, 4, 8})
                all.push_back({joined("ccsds-ar4ja-", k, "-", blocks / 2, "/", blocks / 2 + 1),
                               [=] { return ar4ja(k, blocks); }});
        all.push_back({"ccsds-c2", c2});
        add_tabled(all, "dvb-s2",
#include "tables/dvb_s2.inc"
                   , dvb_s2);
        return all;
    }();
    return listed;
}

} // namespace

std::vector<std::string> code_names()
{
    std::vector<std::string> names;
    for (const Standard& standard : standards())
        names.push_back(standard.name);
    return names;
}

std::optional<Matrix::Recipe> standard_recipe(const std::string& name)
{
    for (const Standard& standard : standards())
        if (standard.name == name)
            return standard.recipe();
    return {};
}

} // namespace gr::nr_ldpc
