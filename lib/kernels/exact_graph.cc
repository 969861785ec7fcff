#include "kernels/exact.h"

#include <algorithm>
#include <functional>

namespace gr::nr_ldpc
{

ExactGraph::ExactGraph(const Graph& graph)
    : posteriors(graph.bits() + vector_bytes), graph_(graph),
      kernels_(exact_kernels()), message_offsets_{0}
{
    int most_inputs = 0, most_replies = 0;
    for (const Layer& layer : graph.layers) {
        const int size = layer.degree * stride(layer);
        message_offsets_.push_back(message_offsets_.back() + size);
        most_inputs = std::max(most_inputs, size);
        if (layer.owns_last || !layer.is_plain())
            most_replies = std::max(most_replies, size);
    }
    inputs_.resize(most_inputs);
    replies_.resize(most_replies);
    messages_.resize(message_offsets_.back());
}

void ExactGraph::start(const float* channel)
{
    channel_ = channel;
    std::copy_n(channel, graph_.bits(), posteriors.begin());
    std::fill(messages_.begin(), messages_.end(), 0.0F);
}

void ExactGraph::gather(const Layer& layer)
{
    const int step = stride(layer);
    float* target = inputs_.data();
    for (int edge = 0; edge < layer.degree; ++edge, target += step) {
        graph_.for_each_run(layer, edge, [&](int position, int check, int length) {
            std::copy_n(&posteriors[position], length, target + check);
        });
        std::fill(target + layer.checks, target + step, 0.0F);
    }
    if (layer.gap)
        inputs_[layer.gap->edge * step + layer.gap->check] = exact_known_zero;
}

void ExactGraph::add_to_bits(const Layer& layer, const float* terms)
{
    for (int edge = 0; edge < layer.degree; ++edge, terms += stride(layer))
        graph_.for_each_run(layer, edge, [&](int position, int check, int length) {
            float* const target = &posteriors[position];
            std::transform(target, target + length, terms + check, target, std::plus());
        });
}

void ExactGraph::compute_messages(int index, float* replies)
{
    const Layer& layer = graph_.layers[index];
    gather(layer);
    kernels_.subtract(inputs_.data(), messages(index, 0), layer.degree * stride(layer));
    kernels_.check_messages(inputs_.data(), layer.degree, stride(layer), replies);
}

void ExactGraph::update(int index)
{
    const Layer& layer = graph_.layers[index];
    const int step = stride(layer), count = layer.degree * step;
    float* const own = messages(index, 0);
    if (!layer.is_plain()) {
        // Two edges may lead to one bit, so each adds only its change.
        compute_messages(index, replies_.data());
        std::transform(replies_.data(), replies_.data() + count, own, inputs_.data(), std::minus());
        std::copy_n(replies_.data(), count, own);
        return add_to_bits(layer, inputs_.data());
    }
    compute_messages(index, own);
    kernels_.add(inputs_.data(), own, count);
    for (int edge = 0; edge < layer.degree; ++edge)
        graph_.for_each_run(layer, edge, [&](int position, int check, int length) {
            std::copy_n(&inputs_[edge * step + check], length, &posteriors[position]);
        });
}

void ExactGraph::flood()
{
    for (int index = 0; index < graph_.layer_count(); ++index)
        compute_messages(index, messages(index, 0));
    std::copy_n(channel_, graph_.bits(), posteriors.begin());
    for (int index = 0; index < graph_.layer_count(); ++index)
        add_to_bits(graph_.layers[index], messages(index, 0));
}

bool ExactGraph::gathered_checks_hold(const Layer& layer)
{
    const int checks = layer.checks, step = stride(layer);
    parities_.assign(checks, 0);
    for (int edge = 0; edge < layer.degree; ++edge)
        for (int check = 0; check < checks; ++check)
            parities_[check] ^= inputs_[edge * step + check] < 0;
    return std::count(parities_.begin(), parities_.end(), 0) == checks;
}

bool ExactGraph::satisfies(int layers)
{
    for (int index = 0; index < layers; ++index) {
        const Layer& layer = graph_.layers[index];
        gather(layer);
        if (gathered_checks_hold(layer))
            continue;
        if (!layer.owns_last)
            return false;
        const int own = layer.shared_degree() * stride(layer);
        compute_messages(index, replies_.data());
        kernels_.add(&replies_[own], &inputs_[own], stride(layer));
        gather(layer);
        std::copy_n(&replies_[own], stride(layer), &inputs_[own]);
        if (!gathered_checks_hold(layer))
            return false;
    }
    return true;
}

} // namespace gr::nr_ldpc
