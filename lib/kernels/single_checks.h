// Sum-product on one check or one edge of an ExactGraph at a time.
// Checks count layer by layer, and edges check by check.
#pragma once

#include "kernels/exact.h"

namespace gr::nr_ldpc
{

class SingleChecks
{
public:
    SingleChecks(const Graph& graph, ExactGraph& state, double prior_ratio);

    int edge_count() const { return first_edges_.back(); }
    int first_edge(int check) const { return first_edges_[check]; }
    int degree(int check) const { return first_edges_[check + 1] - first_edges_[check]; }

    /// Calls visit(check) for the checks of the bit at one of a check's edges, itself included.
    template <typename Visitor>
    void for_each_check_of_bit(int check, int edge, Visitor visit) const
    {
        for (const int other : checks_of_bit_[edges_[first_edges_[check] + edge].bit])
            visit(other);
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
    struct SingleEdge {
        int bit;
        float* message;
    };

    ExactGraph& state_;
    const ExactKernels& kernels_;
    float log_prior_;
    std::vector<int> first_edges_{0};
    std::vector<SingleEdge> edges_;
    std::vector<std::vector<int>> checks_of_bit_;
    std::vector<float> reliabilities_;
    /// A check's values, with room for the kernels to overrun.
    std::array<float, max_degree + vector_bytes> inputs_{}, outputs_{};
};

} // namespace gr::nr_ldpc
