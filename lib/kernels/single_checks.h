// Sum-product on one check or one edge of an ExactGraph at a time.
// Check `lane` of row `row` has the number row * Z + lane.
#pragma once

#include "kernels/exact.h"

namespace gr::nr_ldpc
{

class SingleChecks
{
public:
    SingleChecks(const LiftedGraph& graph, LayerSet rows, ExactGraph& state, double prior_ratio);

    int degree(int check) const { return graph_.degree(check / graph_.z); }

    /// Calls visit(check) for the checks of the bit at one of a check's edges, itself included.
    template <typename Visitor>
    void for_each_check_of_bit(int check, int edge, Visitor visit) const
    {
        const int z = graph_.z;
        const auto [column, shift] = graph_.rows[check / z][edge];
        const int position = wrapped(check % z + shift);
        for (const auto [row, other_shift] : edges_of_column_[column])
            visit(row * z + wrapped(position + z - other_shift));
    }

    /// Must come before priority(), once for each frame.
    void observe_channel();
    /// Equation (7), less 1/2.
    double priority(int check) const;
    /// Sends all of a check's messages.
    void update(int check);

    /// The messages that a check would send now, and how far each is from the one it last sent.
    void propose(int check, float* messages, float* changes);
    void send(int check, int edge, float message);

private:
    struct RowEdge {
        int row;
        int shift;
    };

    int wrapped(int position) const { return position < graph_.z ? position : position - graph_.z; }
    int bit(int row, int edge, int lane) const;

    const LiftedGraph& graph_;
    ExactGraph& state_;
    const ExactKernels& kernels_;
    float log_prior_;
    std::vector<std::vector<RowEdge>> edges_of_column_;
    std::vector<float> reliabilities_;
};

} // namespace gr::nr_ldpc
