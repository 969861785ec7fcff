#include "kernels/exact.h"

#include <algorithm>
#include <functional>

namespace gr::nr_ldpc
{

ExactGraph::ExactGraph(const LiftedGraph& graph)
    : channel(graph.columns() * graph.z), posteriors(channel.size() + vector_bytes), graph_(graph),
      kernels_(exact_kernels()), stride_(round_up(graph.z, kernels_.lanes)), message_offsets_{0},
      inputs_(max_row_degree * stride_), replies_(max_extension_degree * stride_)
{
    for (const auto& edges : graph.rows)
        message_offsets_.push_back(message_offsets_.back() + edges.size() * stride_);
    messages_.resize(message_offsets_.back());
}

void ExactGraph::start(LayerSet rows)
{
    std::copy(channel.begin(), channel.end(), posteriors.begin());
    for (int row = 0; rows >> row != 0; ++row)
        if (rows >> row & 1)
            std::fill_n(&message(row, 0, 0), graph_.degree(row) * stride_, 0.0F);
}

void ExactGraph::gather(int row)
{
    float* target = inputs_.data();
    for (const auto [column, shift] : graph_.rows[row]) {
        const float* first = &posteriors[column * graph_.z];
        std::fill(std::rotate_copy(first, first + shift, first + graph_.z, target),
                  target + stride_, 0.0F);
        target += stride_;
    }
}

void ExactGraph::to_check_messages(int row)
{
    gather(row);
    kernels_.subtract(inputs_.data(), &message(row, 0, 0), graph_.degree(row) * stride_);
}

void ExactGraph::update(int row)
{
    to_check_messages(row);
    kernels_.check_messages(inputs_.data(), graph_.degree(row), stride_, &message(row, 0, 0));
    kernels_.add(inputs_.data(), &message(row, 0, 0), graph_.degree(row) * stride_);
    const float* source = inputs_.data();
    for (const auto [column, shift] : graph_.rows[row]) {
        std::rotate_copy(source, source + graph_.z - shift, source + graph_.z,
                         &posteriors[column * graph_.z]);
        source += stride_;
    }
}

void ExactGraph::flood(const std::vector<int>& rows)
{
    for (const int row : rows) {
        to_check_messages(row);
        kernels_.check_messages(inputs_.data(), graph_.degree(row), stride_, &message(row, 0, 0));
    }
    std::copy(channel.begin(), channel.end(), posteriors.begin());
    const int z = graph_.z;
    for (const int row : rows) {
        const float* source = &message(row, 0, 0);
        for (const auto [column, shift] : graph_.rows[row]) {
            float* target = &posteriors[column * z];
            std::transform(source, source + z - shift, target + shift, target + shift, std::plus());
            std::transform(source + z - shift, source + z, target, target, std::plus());
            source += stride_;
        }
    }
}

bool ExactGraph::gathered_checks_hold(int row)
{
    std::array<int, max_lifting_size> parities;
    const int z = graph_.z;
    std::fill_n(parities.begin(), z, 0);
    for (int edge = 0; edge < graph_.degree(row); ++edge)
        for (int lane = 0; lane < z; ++lane)
            parities[lane] ^= inputs_[edge * stride_ + lane] < 0;
    return std::count(parities.begin(), parities.begin() + z, 0) == z;
}

bool ExactGraph::satisfied(LayerSet rows)
{
    for (int row = 0; rows >> row != 0; ++row) {
        if (!(rows >> row & 1))
            continue;
        gather(row);
        if (gathered_checks_hold(row))
            continue;
        if (row < core_rows)
            return false;
        const int parity_edge = graph_.degree(row) - 1, parity = parity_edge * stride_;
        to_check_messages(row);
        kernels_.check_messages(inputs_.data(), parity_edge + 1, stride_, replies_.data());
        kernels_.add(&replies_[parity], &inputs_[parity], stride_);
        gather(row);
        std::copy_n(&replies_[parity], stride_, &inputs_[parity]);
        if (!gathered_checks_hold(row))
            return false;
    }
    return true;
}

} // namespace gr::nr_ldpc
