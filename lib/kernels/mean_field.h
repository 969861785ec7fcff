// Mean-field priorities of the layers, for 8-bit posteriors.
//
// A column is summed up by the mean of tanh(|L| / 2), and a layer by the product over its columns:
// equation (7) on the means. All of it is integer arithmetic, so every CPU takes the same order.
#pragma once

#include "code/graph.h"
#include "kernels/aligned.h"

#include <array>
#include <cstdint>

namespace gr::nr_ldpc
{

struct MeanField {
    /// A mean is over this many bits of a column, or over all of a shorter one.
    static constexpr int most_samples = 32;
    /// A product of certain bits. A priority is half of what a product lacks.
    static constexpr int certainty = 8192;

    /// Those of one frame. Layers go by their rank.
    struct Means {
        explicit Means(const MeanField& given)
            : field(&given), columns(given.columns), own(given.slots, given.certain),
              penalties(given.slots)
        {
        }

        const MeanField* field;
        /// In 32,768ths, twice in each word, since x86 spreads a word over a vector for free.
        std::vector<int32_t> columns;
        /// Of each layer's own parity bits. For a listed layer, its whole product.
        AlignedVector<int16_t> own;
        /// They wrap round, but all lie close to `base`, which is that of the latest choice.
        AlignedVector<int16_t> penalties;
        int16_t base = 0, penalty = 0;
        int chosen = 0;
    };

    struct Chooser {
        /// How many layers it takes at a time.
        int block;
        int (*choose)(const MeanField&, Means&);
    };
    struct OwnBits {
        int position, rank;
    };

    /// `layers` are those of the graph by rank. Ties go to the earlier one.
    MeanField(const Graph& given, std::vector<int> layers);

    /// Begins a frame, each of whose updates adds `penalty` to the layer's priority.
    void start(Means& means, const int8_t* channel, double penalty) const;
    /// Listed layers have no columns. Each takes one mean for all its edges, from a sample.
    void observe_listed(Means& means, const int8_t* posteriors) const;
    /// The rank of the lowest penalised priority, equation (8). That layer then has its penalty.
    int choose(Means& means) const { return chooser.choose(*this, means); }
    /// The product of equation (7) for every rank, for those who set `chosen` themselves.
    void all_products(const Means& means, std::vector<double>& products) const;

    const Graph& graph;
    std::vector<int> ranked;
    Chooser chooser;
    /// The layers, padded to whole blocks, and the columns, padded to groups of four.
    int slots, columns;
    /// By block, column and slot: 0 where the layer holds the column, and otherwise a factor of 1.
    AlignedVector<int16_t> absences;
    /// For each slot its rank, and the least key that it can have, which keeps padding out.
    AlignedVector<int16_t> ranks, floors;
    alignas(vector_bytes) std::array<uint8_t, most_samples> sample_mask{};
    /// tanh(|L| / 2), for |L| in pairs of steps. A sum of them times `to_mean` is a mean.
    alignas(16) std::array<uint8_t, 16> reliabilities{};
    std::array<uint8_t, 256> by_posterior{};
    uint32_t to_mean;
    /// The factor of a layer without own parity bits.
    int16_t certain;
    /// Of the other layers, padded to groups of four.
    std::vector<OwnBits> owned;
    /// The samples of listed layers, by rank.
    std::vector<int> sampled;
    void (*observe_kernel)(const MeanField&, Means&, const int8_t* channel);
};

} // namespace gr::nr_ldpc
