// Which single check or edge comes next. `Checks` supplies the arithmetic: see SingleChecks.
#pragma once

#include "code/base_graph.h"
#include "schedule/indexed_heap.h"
#include "schedule/layer_orders.h"
#include "schedule/progress.h"

#include <algorithm>

namespace gr::nr_ldpc
{

/// The checks of some rows as the items of a heap, in the order of those rows.
struct CheckQueue {
    CheckQueue(const LiftedGraph& graph, const std::vector<int>& rows)
        : edges(edge_count(graph, rows) * graph.z), items(graph.rows.size() * graph.z),
          heap(rows.size() * graph.z)
    {
        for (const int row : rows) {
            for (int check = row * graph.z; check < (row + 1) * graph.z; ++check) {
                items[check] = static_cast<int>(checks.size());
                checks.push_back(check);
            }
        }
    }

    int edges;
    std::vector<int> checks, items;
    IndexedHeap heap;
};

/// Algorithms 1 and 2 of arXiv 2506.13507 as printed.
class CheckSchedule
{
public:
    CheckSchedule(const LiftedGraph& graph, LayerSet layers, double penalty)
        : queue_(graph, tie_order(graph, layers)), counts_(queue_.checks.size()), penalty_(penalty)
    {
    }

    /// Calls record(check) for each update, and done() after each iteration.
    template <typename Checks, typename Record, typename Done>
    Progress run(Checks& checks, int iterations, Record record, Done done)
    {
        // Penalties count from the iteration, so that keys near the top stay near 0 and precise.
        Progress progress;
        const auto key = [&](int item) {
            return checks.priority(queue_.checks[item]) +
                   penalty_ * (counts_[item] - progress.iterations + 1);
        };
        std::fill(counts_.begin(), counts_.end(), 0);
        checks.observe_channel();
        int64_t edges_done = 0;
        do {
            ++progress.iterations;
            queue_.heap.fill(key);
            for (size_t step = 0; step < counts_.size(); ++step) {
                const int check = queue_.checks[queue_.heap.lowest()];
                ++counts_[queue_.heap.lowest()];
                checks.update(check);
                record(check);
                edges_done += checks.degree(check);
                for (int edge = 0; edge < checks.degree(check); ++edge)
                    checks.for_each_check_of_bit(check, edge, [&](int neighbour) {
                        queue_.heap.set(queue_.items[neighbour], key(queue_.items[neighbour]));
                    });
            }
        } while (!done() && progress.iterations < iterations);
        progress.work = static_cast<double>(edges_done) / queue_.edges;
        return progress;
    }

private:
    CheckQueue queue_;
    std::vector<int> counts_;
    double penalty_;
};

/// RD-RBP: the edge whose message would change most, discounted by beta for each of its updates in
/// this iteration. The heap holds each check's best edge.
class ResidualSchedule
{
public:
    ResidualSchedule(const LiftedGraph& graph, LayerSet layers, double beta)
        : queue_(graph, rows_of(layers)), best_(queue_.checks.size()), discounts_(queue_.edges),
          beta_(beta)
    {
        int edges = 0;
        for (const int check : queue_.checks) {
            first_edges_.push_back(edges);
            edges += graph.degree(check / graph.z);
        }
    }

    /// Calls record(edge) for each update, and done() after each iteration.
    /// Edges are numbered check by check over the layers in use.
    template <typename Checks, typename Record, typename Done>
    Progress run(Checks& checks, int iterations, Record record, Done done)
    {
        const auto key = [&](int item) {
            float messages[max_row_degree], changes[max_row_degree];
            checks.propose(queue_.checks[item], messages, changes);
            float largest = -1;
            for (int edge = 0; edge < checks.degree(queue_.checks[item]); ++edge) {
                const float residual = changes[edge] * discounts_[first_edges_[item] + edge];
                if (residual > largest) {
                    largest = residual;
                    best_[item] = {edge, messages[edge]};
                }
            }
            return -static_cast<double>(largest);
        };
        Progress progress;
        do {
            progress.work = ++progress.iterations;
            std::fill(discounts_.begin(), discounts_.end(), 1.0F);
            queue_.heap.fill(key);
            for (int step = 0; step < queue_.edges; ++step) {
                const int item = queue_.heap.lowest();
                const auto [edge, message] = best_[item];
                checks.send(queue_.checks[item], edge, message);
                discounts_[first_edges_[item] + edge] *= beta_;
                record(first_edges_[item] + edge);
                checks.for_each_check_of_bit(queue_.checks[item], edge, [&](int neighbour) {
                    queue_.heap.set(queue_.items[neighbour], key(queue_.items[neighbour]));
                });
            }
        } while (!done() && progress.iterations < iterations);
        return progress;
    }

private:
    struct Proposal {
        int edge;
        float message;
    };

    CheckQueue queue_;
    std::vector<Proposal> best_;
    std::vector<int> first_edges_;
    std::vector<float> discounts_;
    float beta_;
};

} // namespace gr::nr_ldpc
