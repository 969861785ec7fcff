// Decoding in floats. Here a positive value means bit 0, as in the paper.
#pragma once

#include "code/graph.h"
#include "kernels/aligned.h"
#include "kernels/float_rule.h"

#include <array>
#include <cstdint>

namespace gr::nr_ldpc
{

/// A check takes larger magnitudes for this one: an error probability of 1e-13.
constexpr float exact_input_limit = 30;

/// Rows of lanes are `stride` floats apart, a whole number of vectors. All may overrun to there.
struct ExactKernels {
    int lanes;
    /// Equation (2), from the variable-to-check messages of `degree` edges.
    void (*check_messages)(const float* inputs, int degree, int stride, float* messages);
    /// The same for one check, with lanes across its edges.
    void (*one_check)(const float* inputs, int degree, float* messages);
    void (*min_sum)(const float* inputs, int degree, int stride, const MinSumSizes& sizes,
                    float* messages);
    /// 1 - 2p, for the flip probability p of equation (5) with lambda = e^log_prior. A posterior
    /// times `step` is an LLR.
    void (*reliabilities)(const float* posteriors, int count, float step, float log_prior,
                          float* output);
    /// The mean over `count` lanes of the product of the factors.
    float (*mean_product)(const float* const* factors, int factor_count, int count);
    /// Both saturate at +-limit.
    void (*subtract)(float* values, const float* terms, int count, float limit);
    void (*add)(float* values, const float* terms, int count, float limit);
    /// To whole numbers, with halves to the even one.
    void (*round)(float* values, int count);
};

const ExactKernels& exact_kernels();

/// The posteriors and messages of one frame, updated a layer at a time.
class ExactGraph
{
public:
    ExactGraph(const Graph& graph, const FloatRule& rule);

    /// `channel` must outlast the decoding.
    void start(const float* channel);
    void update(int layer);
    /// Updates all the layers at once.
    void flood();
    /// Whether the first so many layers hold. An own parity bit may lag behind the other bits of
    /// its check, so a layer that fails is judged again with the messages that those would get now.
    bool satisfies(int layers);

    /// Those of an edge, check by check.
    float* messages(int layer, int edge)
    {
        return &messages_[message_offsets_[layer] + edge * stride(graph_.layers[layer])];
    }

    AlignedVector<float> posteriors;

private:
    int stride(const Layer& layer) const { return round_up(layer.checks, kernels_.lanes); }
    void gather(const Layer& layer);
    void fill_gap(const Layer& layer);
    void saturate(float* values, int count) const;
    void update_with_shared_bits(int layer);
    /// Equation (3): adds a value for each edge to its bit.
    void add_to_bits(const Layer& layer, const float* terms);
    /// Equations (1) and (2). It leaves the variable-to-check messages in `inputs_`.
    void compute_messages(int layer, float* replies);
    bool gathered_checks_hold(const Layer& layer);

    const Graph& graph_;
    const FloatRule& rule_;
    const ExactKernels& kernels_;
    const float* channel_ = nullptr;
    std::vector<int> message_offsets_;
    AlignedVector<float> messages_, inputs_, replies_;
    std::vector<int> parities_;
};

/// The priorities of the layers of an ExactGraph: the mean of equation (7), or its mean field.
class ExactPriorities
{
public:
    /// `layers` are those of the graph by rank. Ties go to the earlier one. `steps` posteriors make
    /// an LLR of 1.
    ExactPriorities(const Graph& graph, std::vector<int> layers, bool mean_field,
                    double prior_ratio, float steps);

    void start(const ExactGraph& state);
    void observe_update(const ExactGraph& state, int layer);
    /// The rank of the lowest priority + weight * updates, equation (8). That counts as an update.
    int choose(double weight);
    /// The product of equation (7) for every rank.
    const std::vector<double>& products();

private:
    int offset(int column) const;
    void observe(const ExactGraph& state, int column);
    double mean_product(int rank);
    double listed_mean_product(const Layer& layer);

    const Graph& graph_;
    const ExactKernels& kernels_;
    std::vector<int> ranked_;
    bool mean_field_;
    float log_prior_, step_;
    int stride_;
    /// Each shared column of circulants twice over, so that any rotation of it is contiguous.
    AlignedVector<float> reliabilities_;
    std::vector<double> column_means_, check_products_;
    std::vector<std::vector<int>> ranks_of_column_;
    /// These go by rank.
    std::vector<double> products_;
    std::vector<int> counts_;
    std::vector<uint8_t> is_stale_;
};

} // namespace gr::nr_ldpc
