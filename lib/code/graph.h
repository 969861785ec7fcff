// A code as data. The schedules, the kernels and the decoder know a code by this alone.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

namespace gr::nr_ldpc
{

/// The most bits in a check, and the largest Z, that the kernels have room for.
constexpr int max_degree = 1024, max_z = 2048;

/// Check i of a layer holds bit (i + shift) mod Z of the column.
struct Edge {
    int column;
    int shift;
};

/// Checks of one degree, which are updated at once.
struct Layer {
    struct Gap {
        int edge, check;
    };

    /// What users call it.
    int number = 0;
    int checks = 0, degree = 0;
    /// A quasi-cyclic code has one for each edge. Several may lead to the same column.
    std::vector<Edge> edges{};
    /// Any other code lists the positions of its bits instead, edge by edge. None comes twice.
    std::vector<int> listed{};
    /// Whether the last edge, with shift 0, leads to a column that no other layer holds. Such a bit
    /// always tells its check its channel value, so a decoder need keep nothing for it.
    bool owns_last = false;
    /// One bit that its circulant lacks, as where an accumulator does not wrap round.
    std::optional<Gap> gap{};

    /// The work of an update: its edges, with any that lead to known bits and were left out.
    int work = 0;
    /// How many of a check's edges lead to bits that are never sent.
    int punctured_degree = 0;

    int shared_degree() const { return degree - owns_last; }
    int nominal_degree() const { return listed.empty() ? work : degree; }
    /// Whether an edge leads to the column of the one before.
    bool repeats(int edge) const
    {
        return edge > 0 && listed.empty() && edges[edge].column == edges[edge - 1].column;
    }
    /// Whether each of its edges has a bit, and a different one.
    bool is_plain() const
    {
        for (int edge = 0; edge < degree; ++edge)
            if (repeats(edge))
                return false;
        return !gap;
    }
};

/// What selects a code's stored sequences of layers.
struct StoredShape {
    int base_graph = 0;
    /// How many layers have had nearly all their parity bits sent.
    int whole_layers = 0;
    bool sends_message_first = false;
};

/// Positions from `begin` up to, and without, `end`.
struct Span {
    int begin, end;
};

/// Bit j of a column has the position column * Z + j.
struct Graph {
    /// It is 1 if the layers list their bits.
    int z = 1;
    /// The first `shared_columns` are those that no layer owns.
    int columns = 0, shared_columns = 0;
    std::vector<bool> is_punctured;
    /// Those in use, by rising number. Users know of `layer_numbers` in all.
    std::vector<Layer> layers;
    int layer_numbers = 0;
    /// What users call the checks, layer by layer, unless that is number * Z + check.
    std::vector<int> check_numbers;

    int k = 0;
    /// The positions of the message, unless they are the first k.
    std::vector<int> message;
    /// These positions hold known zeros. They rise.
    std::vector<Span> known;
    /// Nothing arrives outside these positions.
    int sent_begin = 0, sent_end = 0;

    /// The first so many layers decide `ok`: between them they hold every shared bit.
    int deciding_layers = 0;
    /// Whether those layers alone have light codewords, which a decoder may pass through.
    bool has_light_words = false;
    /// A layer that notices a word of the wrong sign, where the deciding layers cannot.
    std::optional<int> witness;

    std::optional<StoredShape> stored;
    /// In bits: what a frame's LLRs must tell for the decoder to succeed. That is about k on 5G's
    /// codes, for which this is 0, but far more on a code that is short or weak.
    int needed_information = 0;

    bool is_listed() const { return z == 1; }
    bool is_plain() const
    {
        return std::all_of(layers.begin(), layers.end(),
                           [](const Layer& one) { return one.is_plain(); });
    }
    int bits() const { return columns * z; }
    int shared_bits() const { return shared_columns * z; }
    int known_end() const { return known.empty() ? 0 : known.back().end; }
    /// Whether a decoder's posteriors, in which a negative value is a 1, keep the known zeros.
    template <typename Value>
    bool keeps_known(const Value* posteriors) const
    {
        bool is_any_one = false;
        for (const auto [begin, end] : known)
            for (int position = begin; position < end; ++position)
                is_any_one |= posteriors[position] < 0;
        return !is_any_one;
    }
    int layer_count() const { return static_cast<int>(layers.size()); }
    int message_position(int bit) const { return message.empty() ? bit : message[bit]; }
    /// Of the check with this index, counting layer by layer.
    int check_number(int index) const
    {
        return check_numbers.empty() ? layers[index / z].number * z + index % z
                                     : check_numbers[index];
    }
    /// A gap has the position of the bit that is lacking.
    int position(const Layer& layer, int edge, int check) const
    {
        if (is_listed())
            return layer.listed[edge * layer.checks + check];
        const int bit = check + layer.edges[edge].shift;
        return layer.edges[edge].column * z + (bit < z ? bit : bit - z);
    }

    /// Calls visit(position, check, length) for the stretches of bits that an edge leads to.
    template <typename Visitor>
    void for_each_run(const Layer& layer, int edge, Visitor visit) const
    {
        const int gap = layer.gap && layer.gap->edge == edge ? layer.gap->check : layer.checks;
        for (int check = 0; check < layer.checks; check += check == gap) {
            const int first = position(layer, edge, check);
            const int length = std::min(z - first % z, (check <= gap ? gap : layer.checks) - check);
            visit(first, check, length);
            check += length;
        }
    }
};

/// Where the n LLRs of a frame belong.
struct Placement {
    struct Run {
        int position, sent, length;
    };

    int n = 0;
    /// The LLRs take turns among so many equal parts of what the runs count as `sent`.
    int ways = 1;
    /// Whether runs overlap, so that their LLRs add up.
    bool repeats = false;
    std::vector<Run> runs{};

    /// Where in the frame the LLR lies that the runs count as `sent`.
    int interleaved(int sent) const { return sent % (n / ways) * ways + sent / (n / ways); }

    void add(Run run)
    {
        Run* const last = runs.empty() ? nullptr : &runs.back();
        if (last && last->position + last->length == run.position &&
            last->sent + last->length == run.sent)
            last->length += run.length;
        else
            runs.push_back(run);
    }
};

/// All that a decoder needs to know of its frames.
struct FrameFormat {
    Graph graph;
    Placement placement;
};

} // namespace gr::nr_ldpc
