// Sum-product decoding in floats. Here a positive value means bit 0, as in the paper.
#pragma once

#include "code/base_graph.h"
#include "kernels/aligned.h"

#include <array>

namespace gr::nr_ldpc
{

/// A check takes larger magnitudes for this one: an error probability of 1e-13.
constexpr float exact_input_limit = 30;
/// Two messages can overturn any channel value.
constexpr float exact_channel_limit = 50;
constexpr float exact_known_zero = 1000;

/// Rows of lanes are `stride` floats apart, a whole number of vectors. All may overrun to there.
struct ExactKernels {
    int lanes;
    /// Equation (2), from the variable-to-check messages of `degree` edges.
    void (*check_messages)(const float* inputs, int degree, int stride, float* messages);
    /// The same for one check, with lanes across its edges.
    void (*one_check)(const float* inputs, int degree, float* messages);
    /// 1 - 2p, for the flip probability p of equation (5) with lambda = e^log_prior.
    void (*reliabilities)(const float* posteriors, int count, float log_prior, float* output);
    /// The mean over `count` lanes of the product of the factors.
    float (*mean_product)(const float* const* factors, int factor_count, int count);
    void (*subtract)(float* values, const float* terms, int count);
    void (*add)(float* values, const float* terms, int count);
};

const ExactKernels& exact_kernels();

/// The posteriors and messages of one frame, updated a layer at a time.
class ExactGraph
{
public:
    explicit ExactGraph(const LiftedGraph& graph);

    /// Begins decoding what `channel` holds.
    void start(LayerSet rows);
    void update(int row);
    /// Updates all the rows at once.
    void flood(const std::vector<int>& rows);
    /// Whether every check holds. An extension parity bit may lag behind its layer's other bits,
    /// so a layer that fails is judged again with the messages that those bits would get now.
    bool satisfied(LayerSet rows);

    /// The message of a row's edge to check `lane`.
    float& message(int row, int edge, int lane)
    {
        return messages_[message_offsets_[row] + edge * stride_ + lane];
    }

    /// Z values for each column.
    AlignedVector<float> channel, posteriors;

private:
    void gather(int row);
    void to_check_messages(int row);
    bool gathered_checks_hold(int row);

    const LiftedGraph& graph_;
    const ExactKernels& kernels_;
    int stride_;
    std::vector<int> message_offsets_;
    AlignedVector<float> messages_, inputs_, replies_;
};

/// The priorities of the layers of an ExactGraph: the mean of equation (7), or its mean field.
class ExactPriorities
{
public:
    /// `rows` are the layers to rank. Ties go to the earlier one.
    ExactPriorities(const LiftedGraph& graph, std::vector<int> rows, bool mean_field,
                    double prior_ratio);

    void observe_channel(const ExactGraph& state);
    void observe_update(const ExactGraph& state, int row);
    /// The index in `rows` of the lowest priority + weight * count.
    int lowest(const int32_t* counts, double weight);

private:
    int offset(int column) const;
    void observe(const ExactGraph& state, int column);
    double mean_product(int row) const;

    const LiftedGraph& graph_;
    const ExactKernels& kernels_;
    std::vector<int> rows_;
    bool mean_field_;
    float log_prior_;
    int stride_;
    /// Each core column twice over, so that any rotation of it is contiguous.
    AlignedVector<float> reliabilities_;
    std::array<double, max_columns> column_means_{};
    std::array<LayerSet, max_columns> rows_of_column_{};
    std::array<double, max_rows> products_{};
    LayerSet stale_ = 0;
};

} // namespace gr::nr_ldpc
