#include "matrix/matrix.h"

#include "base/counting.h"
#include "base/require.h"
#include "matrix/erasure_threshold.h"
#include "matrix/structure.h"
#include "policy/results.h"

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

static_assert(MatrixCode::max_weight <= max_degree);

void sort_and_check(ParityChecks& checks)
{
    require_size(static_cast<int64_t>(checks.rows.size()), checks.columns);
    std::vector<int> weights(checks.columns);
    int64_t edges = 0;
    const auto require_light = [](const char* kind, size_t index, size_t weight) {
        if (weight > MatrixCode::max_weight)
            refuse(
                kind, index, " is not allowed: it has more than ", MatrixCode::max_weight,
                " ones. A generator matrix is that dense, but the checks of an LDPC code are not");
    };
    for (size_t index = 0; index < checks.rows.size(); ++index) {
        std::vector<int>& row = checks.rows[index];
        require_light("row ", index, row.size());
        require_edges(edges += static_cast<int64_t>(row.size()));
        std::sort(row.begin(), row.end());
        if (!row.empty() && (row.front() < 0 || row.back() >= checks.columns))
            refuse("row ", index, " is not allowed: its columns must be from 0 to ",
                   checks.columns - 1);
        if (const auto twice = std::adjacent_find(row.begin(), row.end()); twice != row.end())
            refuse("row ", index, " holds column ", *twice, " twice, which is not allowed");
        for (const int column : row)
            require_light("column ", column, ++weights[column]);
    }
    if (edges == 0)
        refuse("a matrix without a single 1 is not allowed: it checks nothing");
}

/// The rows without the first so many columns.
std::vector<std::vector<int>> without_first(int count, std::vector<std::vector<int>> rows)
{
    for (std::vector<int>& row : rows) {
        row.erase(row.begin(), std::lower_bound(row.begin(), row.end(), count));
        for (int& column : row)
            column -= count;
    }
    return rows;
}

void mark_punctured(Graph& graph, const Placement& placement)
{
    graph.is_punctured.assign(graph.columns, true);
    for (const auto [position, sent, length] : placement.runs)
        for (int column = position / graph.z; column * graph.z < position + length; ++column)
            graph.is_punctured[column] = false;
    for (const auto [begin, end] : graph.known)
        for (int column = begin / graph.z; column * graph.z < end; ++column)
            graph.is_punctured[column] = false;
    for (Layer& layer : graph.layers) {
        int count = 0;
        for (int edge = 0; edge < layer.degree; ++edge)
            for (int check = 0; check < layer.checks; ++check)
                count += graph.is_punctured[graph.position(layer, edge, check) / graph.z];
        layer.punctured_degree = (count + layer.checks / 2) / layer.checks;
    }
}

std::vector<Span> spans_of(std::vector<int> positions)
{
    std::sort(positions.begin(), positions.end());
    std::vector<Span> spans;
    for (const int position : positions) {
        if (spans.empty() || spans.back().end != position)
            spans.push_back({position, position});
        ++spans.back().end;
    }
    return spans;
}

int needed_information(const Matrix& matrix)
{
    const auto n = static_cast<double>(matrix.sent.size());
    const double share = erasure_threshold(matrix) / n;
    // Noise makes short frames differ more than erasures do.
    const double more = policy::information_per_root_bit * 4 * share * (1 - share) / std::sqrt(n);
    return static_cast<int>(std::ceil(n * std::min(share + more, policy::most_needed_information)));
}

FrameFormat format_from(Structure structure, const Matrix& matrix, const Matrix::Recipe& recipe)
{
    FrameFormat format{
        std::move(structure.graph),
        {static_cast<int>(matrix.sent.size()), static_cast<int>(recipe.interleaver.size())}};
    Graph& graph = format.graph;
    const int* const position_of = structure.positions.data() + recipe.virtual_fill;
    const int decoded_columns = graph.bits() - recipe.virtual_fill;
    for (int index = 0; index < format.placement.n; ++index)
        if (const int column = matrix.sent[index]; column < decoded_columns)
            format.placement.add({position_of[column], index, 1});
    bool leads = true;
    for (const int column : matrix.systematic.message) {
        graph.message.push_back(position_of[column]);
        leads &= graph.message.back() == graph.k++;
    }
    if (leads)
        graph.message.clear();
    std::vector<int> known = counting(0, recipe.virtual_fill);
    for (const int column : matrix.shortened)
        if (column < decoded_columns)
            known.push_back(position_of[column]);
    graph.known = spans_of(known);
    graph.sent_end = graph.bits();
    mark_punctured(graph, format.placement);
    graph.needed_information = needed_information(matrix);
    return format;
}

/// Fills in which columns are sent, and in which order.
void choose_sent(Matrix& matrix, const Matrix::Recipe& recipe)
{
    const int columns = matrix.checks.columns;
    const std::vector<int> unpunctured = other_columns("punctured", recipe.punctured, columns);
    const std::vector<int> unshortened = other_columns("shortened", recipe.shortened, columns);
    matrix.punctured = other_columns("punctured", unpunctured, columns);
    matrix.shortened = other_columns("shortened", unshortened, columns);
    for (const int column : matrix.shortened)
        if (std::binary_search(matrix.punctured.begin(), matrix.punctured.end(), column))
            refuse("shortened holds column ", column,
                   ", which is not allowed: that one is punctured, and so not known");
    std::vector<int> sent;
    std::set_intersection(unpunctured.begin(), unpunctured.end(), unshortened.begin(),
                          unshortened.end(), std::back_inserter(sent));
    if (sent.empty())
        refuse(matrix.punctured.empty() ? "shortened" : "punctured",
               " is not allowed: it leaves no column to send");
    const size_t qm = recipe.interleaver.size(), length = sent.size() / qm;
    if (sent.size() % qm != 0)
        refuse("qm=", qm, " is not allowed: n=", sent.size(), " must be a multiple of it");
    for (const int part : recipe.interleaver)
        std::copy_n(&sent[part * length], length, std::back_inserter(matrix.sent));
}

} // namespace

void require_size(int64_t rows, int64_t columns)
{
    if (std::min(rows, columns) < 1 || std::max(rows, columns) > MatrixCode::max_size)
        refuse("a matrix of ", rows, " rows and ", columns,
               " columns is not allowed: each must be from 1 to ", MatrixCode::max_size);
}

void require_edges(int64_t edges)
{
    if (edges > MatrixCode::max_edges)
        refuse("a matrix with more than ", MatrixCode::max_edges, " ones is not allowed");
}

ParityChecks lifted(const Shifts& shifts, int z)
{
    require_range("z", z, 1, MatrixCode::max_size);
    const auto width = static_cast<int64_t>(shifts.empty() ? 0 : shifts[0].size());
    require_size(static_cast<int64_t>(shifts.size()) * z, width * z);
    ParityChecks checks{static_cast<int>(width * z),
                        std::vector<std::vector<int>>(shifts.size() * z)};
    int64_t edges = 0;
    for (size_t row = 0; row < shifts.size(); ++row) {
        if (static_cast<int64_t>(shifts[row].size()) != width)
            refuse("shifts is not allowed: row ", row, " has ", shifts[row].size(),
                   " blocks, and row 0 has ", width);
        for (int column = 0; column < width; ++column) {
            const std::vector<int>& block = shifts[row][column];
            for (const int shift : block) {
                if (shift < 0 || shift >= z || std::count(block.begin(), block.end(), shift) > 1)
                    refuse("the shift ", shift, " in row ", row, " and column ", column,
                           " is not allowed: those of a block must differ, and be from 0 to ",
                           z - 1);
                require_edges(edges += z);
                for (int check = 0; check < z; ++check)
                    checks.rows[row * z + check].push_back(column * z + (check + shift) % z);
            }
        }
    }
    return checks;
}

ParityChecks transposed(const ParityChecks& given)
{
    ParityChecks turned{static_cast<int>(given.rows.size()),
                        std::vector<std::vector<int>>(given.columns)};
    for (int row = 0; row < turned.columns; ++row)
        for (const int column : given.rows[row])
            turned.rows[column].push_back(row);
    return turned;
}

MatrixCode Matrix::make(Recipe recipe)
{
    sort_and_check(recipe.checks);
    const auto matrix = std::make_shared<Matrix>();
    ParityChecks& checks = matrix->checks;
    checks = {recipe.checks.columns - recipe.virtual_fill,
              without_first(recipe.virtual_fill, recipe.checks.rows)};
    for (int left = recipe.fill; left > 0; --left)
        checks.rows.push_back({checks.columns++});
    matrix->name = recipe.name;
    matrix->source = recipe.source;
    choose_sent(*matrix, recipe);
    Structure structure = structure_of(recipe.checks, recipe.z);
    matrix->has_reordered_rows = structure.has_reordered_rows;

    matrix->conventions = without_first(recipe.virtual_fill, recipe.conventions);
    ParityChecks to_solve = checks;
    to_solve.rows.insert(to_solve.rows.end(), matrix->conventions.begin(),
                         matrix->conventions.end());
    matrix->systematic = systematic_form(std::move(to_solve), recipe.message, matrix->shortened,
                                         recipe.follows_gr_fec);
    const auto rows = static_cast<int>(checks.rows.size());
    if (matrix->systematic.message.empty())
        refuse("this matrix is not allowed: its ", rows, " checks leave none of its ",
               checks.columns, " columns for a message",
               !matrix->shortened.empty() ? ", beside the shortened ones"
               : rows > checks.columns    ? ". Is it transposed?"
                                          : "");
    matrix->format = format_from(std::move(structure), *matrix, recipe);
    return MatrixCode(matrix);
}

Code::Code(std::shared_ptr<const Matrix> made)
    : k_(made->format.graph.k), n_(made->format.placement.n), base_graph_(0), rv_(0),
      qm_(made->format.placement.ways), lifting_size_(made->format.graph.z),
      matrix_layers_(made->format.graph.layer_count()), matrix_(std::move(made))
{
}

MatrixCode::MatrixCode(ParityChecks checks, std::vector<int> punctured,
                       const MessageColumns& message, std::vector<int> shortened)
    : MatrixCode(
          Matrix::make({std::move(checks), std::move(punctured), message, 0, std::move(shortened)}))
{
}

MatrixCode MatrixCode::from_shifts(const Shifts& shifts, int z, std::vector<int> punctured,
                                   const MessageColumns& message, std::vector<int> shortened)
{
    return Matrix::make(
        {lifted(shifts, z), std::move(punctured), message, z, std::move(shortened)});
}

const ParityChecks& MatrixCode::parity_checks() const { return matrix()->checks; }

const std::string& MatrixCode::name() const { return matrix()->name; }

const std::vector<int>& MatrixCode::message_columns() const { return matrix()->systematic.message; }

const std::vector<int>& MatrixCode::punctured() const { return matrix()->punctured; }

const std::vector<int>& MatrixCode::shortened() const { return matrix()->shortened; }

const std::string& MatrixCode::warning() const { return matrix()->systematic.warning; }

std::vector<std::vector<int>> MatrixCode::layer_checks() const
{
    const Graph& graph = matrix()->format.graph;
    std::vector<std::vector<int>> found;
    auto next = graph.check_numbers.begin();
    for (const Layer& layer : graph.layers) {
        found.emplace_back(next, next + layer.checks);
        next += layer.checks;
    }
    return found;
}

} // namespace gr::nr_ldpc
