#include "matrix/message_columns.h"

#include "base/counting.h"
#include "base/interruption.h"
#include "base/require.h"
#include "matrix/independent_columns.h"

#include <algorithm>
#include <functional>

namespace gr::nr_ldpc
{
namespace
{

/// So many more columns nearly always make up for what the last ones of a random matrix lack.
constexpr size_t usual_spare = 128;

/// How many rows have ones, but none in these columns at one end of the matrix.
size_t rows_out_of_reach(const ParityChecks& checks, const std::vector<int>& columns)
{
    const int lowest = std::min(columns.front(), columns.back());
    const int highest = std::max(columns.front(), columns.back());
    return std::count_if(checks.rows.begin(), checks.rows.end(), [&](const std::vector<int>& row) {
        return !row.empty() && (row.back() < lowest || row.front() > highest);
    });
}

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
    const std::vector<int> at_end(order.begin(), nearest(rows));
    // A banded matrix has its parity bits all along, which would make the dense system huge.
    if (rows_out_of_reach(checks, at_end) > usual_spare) {
        std::vector<int> listed = ParitySolver::preferred(checks, at_end);
        listed.insert(listed.end(), nearest(rows), order.end());
        const ParitySolver solver(checks, independent_columns(checks, listed));
        return {solver.free_columns(), solver};
    }
    ParitySolver solver;
    for (size_t spare = usual_spare; spare == usual_spare || !solver.is_complete(); spare *= 8)
        solver = {checks, at_end, {nearest(rows), nearest(rows + spare)}};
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

/// `unwanted` must rise.
std::vector<int> without(const std::vector<int>& unwanted, std::vector<int> columns)
{
    const auto is_unwanted = [&](int column) {
        return std::binary_search(unwanted.begin(), unwanted.end(), column);
    };
    columns.erase(std::remove_if(columns.begin(), columns.end(), is_unwanted), columns.end());
    return columns;
}

/// Chooses the message of a matrix in which the shortened columns are empty.
class MessageChoice
{
public:
    MessageChoice(const ParityChecks& checks, const std::vector<int>& shortened)
        : checks_(checks), shortened_(shortened)
    {
    }

    Systematic listed(std::vector<int> message) const
    {
        other_columns("message", message, checks_.columns);
        if (std::optional<Systematic> found = if_possible(message = unshortened(message)))
            return std::move(*found);
        if (const size_t k = nearest_to("first").message.size(); k != message.size())
            refuse("message of ", message.size(), " columns is not allowed: this matrix has k=", k);
        refuse("message is not allowed: the checks tie some of those columns to each other. "
               "message='auto' finds others");
    }

    Systematic at(const std::string& end) const
    {
        Systematic found = nearest_to(end);
        if (const size_t k = found.message.size(); found.message != columns_at(end, k))
            refuse("message='", end, "' is not allowed: the checks tie some of the ", end, " ", k,
                   " columns to each other. message='auto' finds others");
        return found;
    }

    Systematic guessed(bool follows_gr_fec) const
    {
        Systematic found =
            follows_gr_fec ? listed(message_of_gr_fec(checks_)) : nearest_to("first");
        const size_t k = found.message.size();
        if (found.message == columns_at("first", k) || checks_.columns > most_columns_in_gr_fec)
            return found;
        // Nearly all standards have the message first, and most other codes have it last.
        const auto fits = [&](const char* end) {
            return if_possible(columns_at(end, k)).has_value();
        };
        const bool is_last = found.message == columns_at("last", k);
        const char* const rival = follows_gr_fec && fits("first") ? "first"
                                  : !is_last && fits("last")      ? "last"
                                                                  : nullptr;
        if (!rival && (is_last || !follows_gr_fec))
            return found;
        found.warning = joined("the columns of the message are a guess: ",
                               follows_gr_fec ? "those of GNU Radio's own LDPC encoder"
                                              : "the first that can hold it",
                               ". Frames of another encoder may pass as ok, with their bits in the "
                               "wrong places. Give ",
                               rival ? joined("message='", rival, "' if it has the message in the ",
                                              rival, " ", k, " columns, or a list of its columns")
                                     : "message= with a list of its columns",
                               follows_gr_fec ? ". message='gr-fec' keeps the guess" : "");
        return found;
    }

private:
    std::vector<int> unshortened(std::vector<int> columns) const
    {
        return without(shortened_, std::move(columns));
    }

    std::vector<int> columns_at(const std::string& end, size_t count) const
    {
        const std::vector<int> all = unshortened(counting(0, checks_.columns));
        const auto first = end == "last" ? all.end() - count : all.begin();
        return {first, first + count};
    }

    Systematic nearest_to(const std::string& end) const
    {
        Systematic found = from_one_end(checks_, end != "last");
        found.message = unshortened(found.message);
        return found;
    }

    std::optional<Systematic> if_possible(const std::vector<int>& message) const
    {
        ParitySolver solver(checks_, other_columns("message", message, checks_.columns));
        if (solver.is_complete() && unshortened(solver.free_columns()).size() == message.size())
            return Systematic{message, solver};
        return {};
    }

    const ParityChecks& checks_;
    const std::vector<int>& shortened_;
};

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

Systematic systematic_form(ParityChecks checks, const MessageColumns& wanted,
                           const std::vector<int>& shortened, bool follows_gr_fec)
{
    for (std::vector<int>& row : checks.rows)
        row = without(shortened, std::move(row));
    const MessageChoice choice(checks, shortened);
    if (const auto* listed = std::get_if<std::vector<int>>(&wanted))
        return choice.listed(*listed);
    const std::string name = require_choice("message", std::get<std::string>(wanted),
                                            {"auto", "first", "last", "gr-fec"});
    if (name == "gr-fec")
        return choice.listed(message_of_gr_fec(checks));
    return name == "auto" ? choice.guessed(follows_gr_fec) : choice.at(name);
}

} // namespace gr::nr_ldpc
