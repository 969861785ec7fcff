#include "kernels/exact.h"

#include <algorithm>
#include <functional>

namespace gr::nr_ldpc
{

ExactGraph::ExactGraph(const Graph& graph, const FloatRule& rule)
    : posteriors(graph.bits() + vector_bytes), graph_(graph), rule_(rule),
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
    fill_gap(layer);
}

void ExactGraph::fill_gap(const Layer& layer)
{
    if (layer.gap)
        inputs_[layer.gap->edge * stride(layer) + layer.gap->check] = rule_.format.known;
}

void ExactGraph::saturate(float* values, int count) const
{
    const float limit = rule_.posterior_limit;
    std::transform(values, values + count, values,
                   [=](float value) { return std::clamp(value, -limit, limit); });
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
    const float* const old = messages(index, 0);
    const int count = layer.degree * stride(layer);
    kernels_.subtract(inputs_.data(), old, count, rule_.posterior_limit);
    fill_gap(layer);
    if (replies != old)
        std::copy_n(old, count, replies);
    rule_.reply(kernels_, inputs_.data(), layer.degree, layer.checks, stride(layer), replies);
}

/// Two edges may lead to one bit, so each adds only its change.
void ExactGraph::update_with_shared_bits(int index)
{
    const Layer& layer = graph_.layers[index];
    const int count = layer.degree * stride(layer);
    float *const own = messages(index, 0), *const replies = replies_.data();
    float* const changes = inputs_.data();
    compute_messages(index, replies);
    if (!rule_.format.is_rounded) {
        std::transform(replies, replies + count, own, changes, std::minus());
        std::copy_n(replies, count, own);
        return add_to_bits(layer, changes);
    }
    // An input may have saturated, so the change is not that of the message alone.
    std::copy_n(replies, count, own);
    std::transform(replies, replies + count, inputs_.data(), replies, std::plus());
    gather(layer);
    std::transform(replies, replies + count, inputs_.data(), changes, std::minus());
    add_to_bits(layer, changes);
    for (const Edge& edge : layer.edges)
        saturate(&posteriors[edge.column * graph_.z], graph_.z);
}

void ExactGraph::update(int index)
{
    const Layer& layer = graph_.layers[index];
    if (!layer.is_plain())
        return update_with_shared_bits(index);
    const int step = stride(layer);
    float* const own = messages(index, 0);
    compute_messages(index, own);
    kernels_.add(inputs_.data(), own, layer.degree * step, rule_.posterior_limit);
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
    if (rule_.format.is_rounded)
        saturate(posteriors.data(), graph_.bits());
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
        kernels_.add(&replies_[own], &inputs_[own], stride(layer), rule_.posterior_limit);
        gather(layer);
        std::copy_n(&replies_[own], stride(layer), &inputs_[own]);
        if (!gathered_checks_hold(layer))
            return false;
    }
    return true;
}

} // namespace gr::nr_ldpc
