// Mean-field priorities of the layers of a QuantisedGraph.
//
// A column is summed up by the mean of tanh(|L| / 2), and a layer by the product over its columns.
// In logarithms ("costs"), a changed column is one short vector addition. All of it is integer
// arithmetic, so the order of layers is the same on every CPU.
#pragma once

#include "kernels/quantised.h"

namespace gr::nr_ldpc
{

/// Arrays with one entry for each layer are padded to whole vectors.
constexpr int layer_slots = 64;

struct MeanField {
    template <typename T>
    using PerLayer = std::array<T, layer_slots>;

    /// Those of one frame. They begin as zeros, and then serve this MeanField only.
    struct Costs {
        alignas(vector_bytes) PerLayer<uint16_t> layers{};
        std::array<uint16_t, max_columns> columns{};
    };

    struct Kernels {
        void (*observe_channel)(const MeanField&, Costs&, const QuantisedGraph&);
        void (*observe_update)(const MeanField&, Costs&, const QuantisedGraph&, int row);
        int (*lowest)(const MeanField&, const Costs&, const int32_t* counts);
    };

    /// `rows` are the layers to rank. Ties go to the earlier one.
    MeanField(const LiftedGraph& graph, const std::vector<int>& rows, double penalty);

    void observe_channel(Costs& costs, const QuantisedGraph& graph) const
    {
        kernels.observe_channel(*this, costs, graph);
    }
    /// To be called after each update, with the graph's `parity_lanes` set to sampled_lanes.
    void observe_update(Costs& costs, const QuantisedGraph& graph, int row) const
    {
        kernels.observe_update(*this, costs, graph, row);
    }
    /// The index in `rows` of the lowest priority + penalty * count.
    int lowest(const Costs& costs, const int32_t* counts) const
    {
        return kernels.lowest(*this, costs, counts);
    }

    /// All ones where the layer holds the column.
    alignas(vector_bytes) std::array<PerLayer<uint16_t>, max_columns> members{};
    /// The index, or a large number for an empty slot.
    alignas(vector_bytes) PerLayer<int32_t> ranks{};
    alignas(vector_bytes) std::array<uint8_t, sampled_lanes> sample_mask{};
    /// By the sum of a column's sampled reliabilities, once that is brought to a mean in 256ths.
    std::array<uint16_t, 257> cost_of_mean{};
    std::vector<uint8_t> columns_in_use;
    /// `weight` is the penalty in 8192ths.
    int layer_count, samples, reciprocal, weight;
    Kernels kernels;
};

} // namespace gr::nr_ldpc
