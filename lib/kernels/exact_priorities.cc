#include "kernels/exact.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace gr::nr_ldpc
{

ExactPriorities::ExactPriorities(const Graph& graph, std::vector<int> layers, bool mean_field,
                                 double prior_ratio, float steps)
    : graph_(graph), kernels_(exact_kernels()), ranked_(std::move(layers)), mean_field_(mean_field),
      log_prior_(std::log(prior_ratio)), step_(1 / steps), stride_(graph.z + kernels_.lanes),
      reliabilities_(offset(graph.columns) + stride_), column_means_(graph.columns),
      ranks_of_column_(graph.columns), products_(ranked_.size()), counts_(ranked_.size()),
      is_stale_(ranked_.size())
{
    std::vector<uint16_t> weights(graph.columns);
    for (const Layer& layer : graph.layers)
        for (const Edge& edge : layer.edges)
            ++weights[edge.column];
    for (int column = 0; column < graph.columns; ++column)
        ranks_of_column_[column].reserve(weights[column]);
    for (int rank = 0; rank < graph.layer_count(); ++rank) {
        const Layer& layer = graph.layers[ranked_[rank]];
        for (const Edge& edge : layer.edges)
            ranks_of_column_[edge.column].push_back(rank);
    }
}

int ExactPriorities::offset(int column) const
{
    return graph_.is_listed() ? column
                              : (column + std::min(column, graph_.shared_columns)) * stride_;
}

void ExactPriorities::observe(const ExactGraph& state, int column)
{
    float* target = &reliabilities_[offset(column)];
    kernels_.reliabilities(&state.posteriors[column * graph_.z], graph_.z, step_, log_prior_,
                           target);
    if (mean_field_)
        column_means_[column] = kernels_.mean_product(&target, 1, graph_.z);
    else if (column < graph_.shared_columns)
        std::copy_n(target, graph_.z, target + graph_.z);
    for (const int rank : ranks_of_column_[column])
        is_stale_[rank] = true;
}

void ExactPriorities::start(const ExactGraph& state)
{
    std::fill(counts_.begin(), counts_.end(), 0);
    if (graph_.is_listed())
        return observe_update(state, 0);
    for (int column = 0; column < graph_.columns; ++column)
        observe(state, column);
}

void ExactPriorities::observe_update(const ExactGraph& state, int layer)
{
    for (const Edge& edge : graph_.layers[layer].edges)
        observe(state, edge.column);
    if (!graph_.is_listed())
        return;
    // The bits of such a layer lie all over the frame.
    kernels_.reliabilities(state.posteriors.data(), graph_.bits(), step_, log_prior_,
                           reliabilities_.data());
    std::fill(is_stale_.begin(), is_stale_.end(), true);
}

double ExactPriorities::listed_mean_product(const Layer& layer)
{
    check_products_.assign(mean_field_ ? 1 : layer.checks, 1);
    const int* position = layer.listed.data();
    for (int edge = 0; edge < layer.degree; ++edge) {
        double sum = 0;
        for (int check = 0; check < layer.checks; ++check, ++position) {
            sum += reliabilities_[*position];
            if (!mean_field_)
                check_products_[check] *= reliabilities_[*position];
        }
        if (mean_field_)
            check_products_[0] *= sum / layer.checks;
    }
    return std::accumulate(check_products_.begin(), check_products_.end(), 0.0) /
           check_products_.size();
}

double ExactPriorities::mean_product(int rank)
{
    if (!std::exchange(is_stale_[rank], false))
        return products_[rank];
    const Layer& layer = graph_.layers[ranked_[rank]];
    if (graph_.is_listed())
        return products_[rank] = listed_mean_product(layer);
    if (mean_field_) {
        double product = 1;
        for (const Edge& edge : layer.edges)
            product *= column_means_[edge.column];
        return products_[rank] = product;
    }
    const float* factors[max_degree];
    int count = 0;
    for (const auto [column, shift] : layer.edges)
        factors[count++] = &reliabilities_[offset(column) + shift];
    return products_[rank] = kernels_.mean_product(factors, count, graph_.z);
}

const std::vector<double>& ExactPriorities::products()
{
    for (int rank = 0; rank < graph_.layer_count(); ++rank)
        mean_product(rank);
    return products_;
}

int ExactPriorities::choose(double weight)
{
    const int fewest = *std::min_element(counts_.begin(), counts_.end());
    int best = 0;
    double best_key = std::numeric_limits<double>::infinity();
    for (int rank = 0; rank < graph_.layer_count(); ++rank) {
        // The key is the priority less 1/2, which keeps tiny products apart. It is at least -1/2,
        // so a layer with a large penalty can stay stale.
        const double penalty = weight * (counts_[rank] - fewest);
        if (penalty - 0.5 > std::min(best_key, 0.5))
            continue;
        if (const double key = penalty - mean_product(rank) / 2; key < best_key) {
            best = rank;
            best_key = key;
        }
    }
    ++counts_[best];
    return best;
}

} // namespace gr::nr_ldpc
