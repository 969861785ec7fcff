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
    struct Kernels {
        void (*observe_channel)(MeanField&, const QuantisedGraph&);
        void (*observe_update)(MeanField&, const QuantisedGraph&, int row);
        int (*lowest)(const MeanField&, const int32_t* counts, int32_t weight);
    };

    /// `rows` are the layers to rank. Ties go to the earlier one.
    MeanField(const LiftedGraph& graph, const std::vector<int>& rows);

    void observe_channel(const QuantisedGraph& graph) { kernels->observe_channel(*this, graph); }
    /// To be called after each update, with the graph's `parity_lanes` set to sampled_lanes.
    void observe_update(const QuantisedGraph& graph, int row)
    {
        kernels->observe_update(*this, graph, row);
    }
    /// The index in `rows` of the lowest priority + weight * count.
    int lowest(const int32_t* counts, double weight) const
    {
        // In 8192ths, rounded without a call to the library.
        return kernels->lowest(*this, counts, (static_cast<int32_t>(weight * 16384) + 1) / 2);
    }

    template <typename T>
    using PerLayer = std::array<T, layer_slots>;

    alignas(vector_bytes) PerLayer<uint16_t> layer_costs{};
    /// All ones where the layer holds the column.
    alignas(vector_bytes) std::array<PerLayer<uint16_t>, max_columns> members{};
    /// The index, or a large number for an empty slot.
    alignas(vector_bytes) PerLayer<int32_t> ranks{};
    alignas(vector_bytes) std::array<uint8_t, sampled_lanes> sample_mask{};
    std::array<uint16_t, max_columns> column_costs{};
    /// By the mean of a column, in 256ths.
    std::array<uint16_t, 257> cost_of_mean{};
    std::vector<uint8_t> columns_in_use;
    int layer_count, samples, reciprocal;
    const Kernels* kernels;
};

} // namespace gr::nr_ldpc
