#include "matrix/message_columns.h"

#include "base/counting.h"
#include "base/interruption.h"
#include "base/require.h"

#include <algorithm>
#include <functional>

namespace gr::nr_ldpc
{
namespace
{

/// With as many parity bits as can be at one end.
Systematic from_one_end(const ParityChecks& checks, bool has_message_first)
{
    std::vector<int> order = counting(0, checks.columns);
    if (has_message_first)
        std::reverse(order.begin(), order.end());
    const auto nearest = [&](size_t count) {
        return order.begin() + std::min(count, order.size());
    };
    const size_t rows = checks.rows.size();
    ParitySolver solver;
    for (size_t spare = 128; spare == 128 || !solver.is_complete(); spare *= 8)
        solver = {checks, {order.begin(), nearest(rows)}, {nearest(rows), nearest(rows + spare)}};
    std::vector<int> message = solver.free_columns();
    // With dependent rows, it has had a choice that it may not have needed.
    if (const size_t rank = order.size() - message.size();
        rank < rows && std::all_of(nearest(rows), order.end(), [&](int column) {
            return std::binary_search(message.begin(), message.end(), column);
        })) {
        ParitySolver tight(checks, {order.begin(), nearest(rank)});
        if (tight.is_complete())
            return {tight.free_columns(), tight};
    }
    return {message, solver};
}

/// gr-fec's encoder takes the rows in turn. Each gives its first remaining column to the parity,
/// and the column that stood first takes that one's place.
std::vector<int> message_of_gr_fec(const ParityChecks& checks)
{
    if (checks.columns > most_columns_in_gr_fec)
        refuse("message='gr-fec' is not allowed for ", checks.columns, " columns: it takes up to ",
               most_columns_in_gr_fec);
    std::vector<int> order = counting(0, checks.columns);
    std::vector<std::vector<uint64_t>> reduced;
    for (const std::vector<int>& columns : checks.rows) {
        Interruption::poll();
        std::vector<uint64_t> row(checks.columns / 64 + 1);
        const auto holds = [&](int column) { return (row[column / 64] >> column % 64 & 1) != 0; };
        for (const int column : columns)
            row[column / 64] |= uint64_t{1} << column % 64;
        for (size_t earlier = 0; earlier < reduced.size(); ++earlier)
            if (holds(order[earlier]))
                std::transform(row.begin(), row.end(), reduced[earlier].begin(), row.begin(),
                               std::bit_xor());
        const auto first = order.begin() + reduced.size();
        if (const auto pivot = std::find_if(first, order.end(), holds); pivot != order.end()) {
            std::iter_swap(first, pivot);
            reduced.push_back(std::move(row));
        }
    }
    return {order.begin() + reduced.size(), order.end()};
}

Systematic with_message(const ParityChecks& checks, const std::vector<int>& message)
{
    ParitySolver solver(checks, other_columns("message", message, checks.columns));
    if (solver.is_complete() && solver.free_columns().size() == message.size())
        return {message, solver};
    if (const size_t k = from_one_end(checks, true).message.size(); k != message.size())
        refuse("message of ", message.size(), " columns is not allowed: this matrix has k=", k);
    refuse("message is not allowed: the checks tie some of those columns to each other. "
           "message='auto' finds others");
}

} // namespace

std::vector<int> other_columns(const char* name, const std::vector<int>& listed, int columns)
{
    std::vector<bool> is_listed(columns);
    for (const int column : listed) {
        if (column < 0 || column >= columns)
            refuse(name, " holds column ", column,
                   ", which is not allowed: the matrix has columns 0 to ", columns - 1);
        if (is_listed[column])
            refuse(name, " holds column ", column, " twice, which is not allowed");
        is_listed[column] = true;
    }
    std::vector<int> others;
    for (int column = 0; column < columns; ++column)
        if (!is_listed[column])
            others.push_back(column);
    return others;
}

Systematic systematic_form(const ParityChecks& checks, const MessageColumns& wanted)
{
    if (const auto* listed = std::get_if<std::vector<int>>(&wanted))
        return with_message(checks, *listed);
    const std::string name = require_choice("message", std::get<std::string>(wanted),
                                            {"auto", "first", "last", "gr-fec"});
    if (name == "gr-fec")
        return with_message(checks, message_of_gr_fec(checks));
    Systematic found = from_one_end(checks, name != "last");
    const auto k = static_cast<int>(found.message.size());
    if (name != "auto" && found.message != counting(name == "last" ? checks.columns - k : 0, k))
        refuse("message='", name, "' is not allowed: the checks tie some of the ", name, " ", k,
               " columns to each other. message='auto' finds others");
    return found;
}

} // namespace gr::nr_ldpc
