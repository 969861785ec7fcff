#include "kernels/single_checks.h"

#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

/// A check's values, with room for the kernels to overrun.
using EdgeValues = std::array<float, max_row_degree + vector_bytes / sizeof(float)>;

} // namespace

SingleChecks::SingleChecks(const LiftedGraph& graph, LayerSet rows, ExactGraph& state,
                           double prior_ratio)
    : graph_(graph), state_(state), kernels_(exact_kernels()), log_prior_(std::log(prior_ratio)),
      edges_of_column_(graph.columns()), reliabilities_(state.posteriors.size())
{
    for (const int row : rows_of(rows))
        for (const auto [column, shift] : graph.rows[row])
            edges_of_column_[column].push_back({row, shift});
}

int SingleChecks::bit(int row, int edge, int lane) const
{
    const auto [column, shift] = graph_.rows[row][edge];
    return column * graph_.z + wrapped(lane + shift);
}

void SingleChecks::observe_channel()
{
    kernels_.reliabilities(state_.posteriors.data(), state_.channel.size(), log_prior_,
                           reliabilities_.data());
}

double SingleChecks::priority(int check) const
{
    const int row = check / graph_.z, lane = check % graph_.z;
    double product = 1;
    for (int edge = 0; edge < graph_.degree(row); ++edge)
        product *= reliabilities_[bit(row, edge, lane)];
    return -product / 2;
}

void SingleChecks::propose(int check, float* messages, float* changes)
{
    const int row = check / graph_.z, lane = check % graph_.z, count = graph_.degree(row);
    EdgeValues inputs{}, replies;
    for (int edge = 0; edge < count; ++edge)
        inputs[edge] = state_.posteriors[bit(row, edge, lane)] - state_.message(row, edge, lane);
    kernels_.one_check(inputs.data(), count, replies.data());
    for (int edge = 0; edge < count; ++edge) {
        messages[edge] = replies[edge];
        changes[edge] = std::abs(replies[edge] - state_.message(row, edge, lane));
    }
}

void SingleChecks::send(int check, int edge, float message)
{
    const int row = check / graph_.z, lane = check % graph_.z;
    float& posterior = state_.posteriors[bit(row, edge, lane)];
    float& old_message = state_.message(row, edge, lane);
    posterior = posterior - old_message + message;
    old_message = message;
}

void SingleChecks::update(int check)
{
    const int row = check / graph_.z, lane = check % graph_.z, count = graph_.degree(row);
    EdgeValues messages, changes, posteriors{}, fresh;
    propose(check, messages.data(), changes.data());
    for (int edge = 0; edge < count; ++edge) {
        send(check, edge, messages[edge]);
        posteriors[edge] = state_.posteriors[bit(row, edge, lane)];
    }
    kernels_.reliabilities(posteriors.data(), count, log_prior_, fresh.data());
    for (int edge = 0; edge < count; ++edge)
        reliabilities_[bit(row, edge, lane)] = fresh[edge];
}

} // namespace gr::nr_ldpc
