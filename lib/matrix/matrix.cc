#include "matrix/matrix.h"

#include "base/require.h"
#include "matrix/structure.h"

#include <algorithm>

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
std::vector<std::vector<int>> shortened_by(int count, std::vector<std::vector<int>> rows)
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
    for (Layer& layer : graph.layers) {
        int count = 0;
        for (int edge = 0; edge < layer.degree; ++edge)
            for (int check = 0; check < layer.checks; ++check)
                count += graph.is_punctured[graph.position(layer, edge, check) / graph.z];
        layer.punctured_degree = (count + layer.checks / 2) / layer.checks;
    }
}

FrameFormat format_from(Structure structure, const Matrix& matrix, int shortened)
{
    FrameFormat format{std::move(structure.graph), {static_cast<int>(matrix.sent.size())}};
    Graph& graph = format.graph;
    for (int index = 0; index < format.placement.n; ++index)
        if (const int column = shortened + matrix.sent[index]; column < graph.bits())
            format.placement.add({structure.positions[column], index, 1});
    bool leads = true;
    for (const int column : matrix.systematic.message) {
        graph.message.push_back(structure.positions[shortened + column]);
        leads &= graph.message.back() == graph.k++;
    }
    if (leads)
        graph.message.clear();
    graph.known_end = shortened;
    graph.sent_end = graph.bits();
    mark_punctured(graph, format.placement);
    return format;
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

MatrixCode Matrix::make(Recipe recipe)
{
    sort_and_check(recipe.checks);
    const auto matrix = std::make_shared<Matrix>();
    ParityChecks& checks = matrix->checks;
    checks = {recipe.checks.columns - recipe.shortened,
              shortened_by(recipe.shortened, recipe.checks.rows)};
    for (int left = recipe.fill; left > 0; --left)
        checks.rows.push_back({checks.columns++});
    matrix->name = recipe.name;
    matrix->source = recipe.source;
    matrix->sent = other_columns("punctured", recipe.punctured, checks.columns);
    matrix->punctured = other_columns("sent", matrix->sent, checks.columns);
    if (matrix->sent.empty())
        refuse("punctured is not allowed: it leaves no column to send");
    Structure structure = structure_of(recipe.checks, recipe.z);

    const size_t rows = checks.rows.size();
    matrix->conventions = shortened_by(recipe.shortened, recipe.conventions);
    checks.rows.insert(checks.rows.end(), matrix->conventions.begin(), matrix->conventions.end());
    matrix->systematic = systematic_form(checks, recipe.message);
    checks.rows.resize(rows);
    if (matrix->systematic.message.empty())
        refuse("this matrix is not allowed: its ", rows, " checks leave none of its ",
               checks.columns, " columns for a message",
               static_cast<int>(rows) > checks.columns ? ". Is it transposed?" : "");
    matrix->format = format_from(std::move(structure), *matrix, recipe.shortened);
    return MatrixCode(matrix);
}

Code::Code(std::shared_ptr<const Matrix> made)
    : k_(made->format.graph.k), n_(made->format.placement.n), base_graph_(0), rv_(0), qm_(1),
      lifting_size_(made->format.graph.z), matrix_layers_(made->format.graph.layer_count()),
      matrix_(std::move(made))
{
}

MatrixCode::MatrixCode(ParityChecks checks, std::vector<int> punctured,
                       const MessageColumns& message)
    : MatrixCode(Matrix::make({std::move(checks), std::move(punctured), message}))
{
}

MatrixCode MatrixCode::from_shifts(const Shifts& shifts, int z, std::vector<int> punctured,
                                   const MessageColumns& message)
{
    return Matrix::make({lifted(shifts, z), std::move(punctured), message, z});
}

const ParityChecks& MatrixCode::parity_checks() const { return matrix()->checks; }

const std::string& MatrixCode::name() const { return matrix()->name; }

const std::vector<int>& MatrixCode::message_columns() const { return matrix()->systematic.message; }

const std::vector<int>& MatrixCode::punctured() const { return matrix()->punctured; }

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
