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

Shifts shifts_of(const Lines& lines)
{
    Shifts shifts;
    for (const std::vector<int>& line : lines) {
        shifts.emplace_back();
        for (const int shift : line)
            shifts.back().emplace_back(shift < 0 ? 0 : 1, shift);
    }
    return shifts;
}

Recipe wifi(int n, const Lines& lines)
{
    return {lifted(shifts_of(lines), n / 24), {}, "first", n / 24};
}

Recipe telecommand(int n, const Lines& lines)
{
    Shifts shifts = shifts_of(lines);
    for (size_t row = 0; row < shifts.size(); ++row)
        shifts[row][row].push_back(0);
    return {lifted(shifts, n / 8), {}, "first", n / 8};
}

/// EN 302 307-1, 5.3.2.
Recipe dvb(int n, const Lines& groups)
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
    return {lifted(shifts, z), {}, counting(0, 7136), z, {}, {}, {}, 18, 2, weights};
}

std::string name_of(const char* family, int n, int numerator, int denominator)
{
    return joined(family, "-", n, "-", numerator, "/", denominator);
}

/// A code is the lines of a table that begin with its n and its rate.
std::vector<Standard> tabled(const char* family, const char* table,
                             Recipe (*make)(int, const Lines&))
{
    const Lines lines = whole_numbers(table);
    std::vector<Standard> found;
    for (auto line = lines.begin(); line != lines.end();) {
        const std::vector<int>& first = *line;
        Lines own;
        for (; line != lines.end() && std::equal(first.begin(), first.begin() + 3, line->begin());
             ++line)
            own.emplace_back(line->begin() + 3, line->end());
        found.push_back({name_of(family, first[0], first[1], first[2]),
                         [make, n = first[0], own] { return make(n, own); }});
    }
    return found;
}

void append(std::vector<Standard>& all, const std::vector<Standard>& more)
{
    all.insert(all.end(), more.begin(), more.end());
}

/// The first whose name ends in this size and rate.
const Standard& with_ending(const std::vector<Standard>& codes, const std::string& ending)
{
    return *std::find_if(codes.begin(), codes.end(), [&](const Standard& code) {
        return code.name.substr(code.name.find('-', 4)) == ending;
    });
}

Standard very_low_snr(const std::vector<Standard>& codes, const std::vector<int>& line)
{
    const int n = line[0], shortened = line[5], period = line[6], punctured = line[7];
    const auto whole = with_ending(codes, name_of("", n, line[1], line[2])).recipe;
    return {name_of("dvb-s2x", n - shortened - punctured, line[3], line[4]), [=] {
                Recipe recipe = whole();
                const int first_parity = n - static_cast<int>(recipe.checks.rows.size());
                recipe.shortened = counting(0, shortened);
                for (int index = 0; index < punctured; ++index)
                    recipe.punctured.push_back(first_parity + index * period);
                return recipe;
            }};
}

std::vector<Standard> dvb_codes()
{
    const std::vector<Standard> s2 = tabled("dvb-s2",
#include "tables/dvb_s2.inc"
                                            , dvb);
    std::vector<Standard> s2x = tabled("dvb-s2x",
#include "tables/dvb_s2x.inc"
                                       , dvb);
    std::vector<Standard> t2 = tabled("dvb-t2",
#include "tables/dvb_t2.inc"
                                      , dvb);
    std::vector<Standard> all = s2;
    std::copy_if(s2x.begin(), s2x.end(), std::back_inserter(all), [](const Standard& code) {
        return code.name != "dvb-s2x-64800-2/9" && code.name.find("32400") == std::string::npos;
    });
    append(s2x, s2);
    for (const std::vector<int>& line : whole_numbers(
#include "tables/dvb_vl_snr.inc"
             ))
        all.push_back(very_low_snr(s2x, line));
    append(t2, s2);
    for (const std::string ending :
         {"-64800-1/2", "-64800-3/5", "-64800-2/3", "-64800-3/4", "-64800-4/5", "-64800-5/6",
          "-16200-1/4", "-16200-1/3", "-16200-2/5", "-16200-1/2", "-16200-3/5", "-16200-2/3",
          "-16200-3/4", "-16200-4/5", "-16200-5/6"})
        all.push_back({"dvb-t2" + ending, with_ending(t2, ending).recipe});
    return all;
}

const std::vector<Standard>& standards()
{
    static const std::vector<Standard> listed = [] {
        std::vector<Standard> all = tabled("802.11n",
#include "tables/ieee_802_11n.inc"
                                           , wifi);
        for (const int k : {1024, 4096, 16384})
            for (const int blocks : {2, 4, 8})
                all.push_back({name_of("ccsds-ar4ja", k, blocks / 2, blocks / 2 + 1),
                               [=] { return ar4ja(k, blocks); }});
        all.push_back({"ccsds-c2", c2});
        append(all, tabled("ccsds-tc",
#include "tables/ccsds_tc.inc"
                           , telecommand));
        append(all, dvb_codes());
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

std::vector<int> standard_interleaver(const std::string& name, int qm)
{
    if (qm != 1 && name.rfind("dvb-s2", 0) != 0)
        refuse("qm=", qm, " is not allowed with this code: only those of 5G, DVB-S2 and DVB-S2X ",
               "have their bit interleavers here");
    if (qm == 1 || qm == 2)
        return {0};
    if (qm < 1 || qm == 7 || qm > 8)
        refuse("qm=", qm, " is not allowed: it must be from 1 to 6, or 8");
    for (const std::vector<int>& line : whole_numbers(
#include "tables/dvb_interleavers.inc"
             ))
        if (name.substr(name.find('-', 4)) == name_of("", line[0], line[1], line[2]) &&
            static_cast<int>(line.size()) == 3 + qm)
            return {line.begin() + 3, line.end()};
    return counting(0, qm);
}

std::optional<Matrix::Recipe> standard_recipe(const std::string& name)
{
    for (const Standard& standard : standards())
        if (standard.name == name)
            return standard.recipe();
    return {};
}

} // namespace gr::nr_ldpc
