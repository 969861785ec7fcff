#include "kernels/exact.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::nr_ldpc
{

ExactPriorities::ExactPriorities(const LiftedGraph& graph, std::vector<int> rows, bool mean_field,
                                 double prior_ratio)
    : graph_(graph), kernels_(exact_kernels()), rows_(std::move(rows)), mean_field_(mean_field),
      log_prior_(std::log(prior_ratio)), stride_(graph.z + kernels_.lanes),
      reliabilities_(offset(graph.columns()))
{
    for (const int row : rows_)
        for (const Edge& edge : graph.rows[row])
            rows_of_column_[edge.column] |= LayerSet{1} << row;
}

int ExactPriorities::offset(int column) const
{
    return (column + std::min(column, graph_.core_columns())) * stride_;
}

void ExactPriorities::observe(const ExactGraph& state, int column)
{
    float* target = &reliabilities_[offset(column)];
    kernels_.reliabilities(&state.posteriors[column * graph_.z], graph_.z, log_prior_, target);
    if (mean_field_)
        column_means_[column] = kernels_.mean_product(&target, 1, graph_.z);
    else if (column < graph_.core_columns())
        std::copy_n(target, graph_.z, target + graph_.z);
    stale_ |= rows_of_column_[column];
}

void ExactPriorities::observe_channel(const ExactGraph& state)
{
    for (int column = 0; column < graph_.columns(); ++column)
        if (rows_of_column_[column] != 0)
            observe(state, column);
}

void ExactPriorities::observe_update(const ExactGraph& state, int row)
{
    for (const Edge& edge : graph_.rows[row])
        observe(state, edge.column);
}

double ExactPriorities::mean_product(int row) const
{
    const float* factors[max_row_degree];
    double product = 1;
    int count = 0;
    for (const auto [column, shift] : graph_.rows[row]) {
        factors[count++] = &reliabilities_[offset(column) + shift];
        product *= column_means_[column];
    }
    return mean_field_ ? product : kernels_.mean_product(factors, count, graph_.z);
}

int ExactPriorities::lowest(const int32_t* counts, double weight)
{
    const int count = static_cast<int>(rows_.size());
    const int fewest = *std::min_element(counts, counts + count);
    int best = 0;
    double best_key = std::numeric_limits<double>::infinity();
    for (int slot = 0; slot < count; ++slot) {
        // The key is the priority less 1/2, which keeps tiny products apart. It is at least -1/2,
        // so a layer with a large penalty can stay stale.
        const double penalty = weight * (counts[slot] - fewest);
        if (penalty - 0.5 > std::min(best_key, 0.5))
            continue;
        const int row = rows_[slot];
        if (stale_ >> row & 1)
            products_[row] = mean_product(row);
        stale_ &= ~(LayerSet{1} << row);
        if (const double key = penalty - products_[row] / 2; key < best_key) {
            best = slot;
            best_key = key;
        }
    }
    return best;
}

} // namespace gr::nr_ldpc
