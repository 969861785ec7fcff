#include "kernels/single_checks.h"

#include <cmath>

namespace gr::nr_ldpc
{

SingleChecks::SingleChecks(const Graph& graph, ExactGraph& state, double prior_ratio)
    : state_(state), kernels_(exact_kernels()), log_prior_(std::log(prior_ratio)),
      checks_of_bit_(graph.bits()), reliabilities_(state.posteriors.size())
{
    for (int index = 0; index < graph.layer_count(); ++index) {
        const Layer& layer = graph.layers[index];
        for (int check = 0; check < layer.checks; ++check) {
            for (int edge = 0; edge < layer.degree; ++edge) {
                if (layer.gap && layer.gap->edge == edge && layer.gap->check == check)
                    continue;
                const int bit = graph.position(layer, edge, check);
                edges_.push_back({bit, state.messages(index, edge) + check});
                checks_of_bit_[bit].push_back(static_cast<int>(first_edges_.size()) - 1);
            }
            first_edges_.push_back(static_cast<int>(edges_.size()));
        }
    }
}

void SingleChecks::observe_channel()
{
    kernels_.reliabilities(state_.posteriors.data(), static_cast<int>(checks_of_bit_.size()), 1,
                           log_prior_, reliabilities_.data());
}

double SingleChecks::priority(int check) const
{
    double product = 1;
    for (int edge = first_edges_[check]; edge < first_edges_[check + 1]; ++edge)
        product *= reliabilities_[edges_[edge].bit];
    return -product / 2;
}

void SingleChecks::propose(int check, float* messages, float* changes)
{
    const SingleEdge* const edges = &edges_[first_edges_[check]];
    const int count = degree(check);
    for (int edge = 0; edge < count; ++edge)
        inputs_[edge] = state_.posteriors[edges[edge].bit] - *edges[edge].message;
    kernels_.one_check(inputs_.data(), count, outputs_.data());
    for (int edge = 0; edge < count; ++edge) {
        messages[edge] = outputs_[edge];
        changes[edge] = std::abs(outputs_[edge] - *edges[edge].message);
    }
}

void SingleChecks::send(int check, int edge, float message)
{
    const auto [bit, old_message] = edges_[first_edges_[check] + edge];
    state_.posteriors[bit] = state_.posteriors[bit] - *old_message + message;
    *old_message = message;
}

void SingleChecks::update(int check)
{
    const SingleEdge* const edges = &edges_[first_edges_[check]];
    const int count = degree(check);
    std::array<float, max_degree> messages, changes;
    propose(check, messages.data(), changes.data());
    for (int edge = 0; edge < count; ++edge) {
        send(check, edge, messages[edge]);
        inputs_[edge] = state_.posteriors[edges[edge].bit];
    }
    kernels_.reliabilities(inputs_.data(), count, 1, log_prior_, outputs_.data());
    for (int edge = 0; edge < count; ++edge)
        reliabilities_[edges[edge].bit] = outputs_[edge];
}

} // namespace gr::nr_ldpc
