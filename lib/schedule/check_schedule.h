// Which single check or edge comes next. `Checks` supplies the arithmetic: see SingleChecks.
#pragma once

#include "schedule/indexed_heap.h"
#include "schedule/layer_orders.h"
#include "schedule/order.h"

#include <algorithm>

namespace gr::nr_ldpc
{

/// The checks as the items of a heap, in an order of the layers. A check goes by its index in the
/// graph, counting layer by layer.
struct CheckQueue {
    CheckQueue(const Graph& graph, const std::vector<int>& layers)
    {
        std::vector<int> firsts{0};
        for (const Layer& layer : graph.layers)
            firsts.push_back(firsts.back() + layer.checks);
        items.resize(firsts.back());
        for (const int index : layers) {
            for (int check = firsts[index]; check < firsts[index + 1]; ++check) {
                items[check] = static_cast<int>(checks.size());
                checks.push_back(check);
            }
        }
        heap = IndexedHeap(items.size());
    }

    std::vector<int> checks, items;
    IndexedHeap heap{0};
};

/// Algorithms 1 and 2 of arXiv 2506.13507 as printed.
class CheckSchedule
{
public:
    CheckSchedule(const Graph& graph, double penalty)
        : queue_(graph, tie_order(graph)), counts_(queue_.checks.size()), penalty_(penalty)
    {
    }

    /// Calls record(check) for each update, and done(progress, is_last) after each iteration.
    template <typename Checks, typename Record, typename Done>
    void run(Checks& checks, int iterations, Record record, Done done)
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
            progress.work = static_cast<double>(edges_done) / checks.edge_count();
        } while (!done(progress, progress.iterations == iterations));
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
    ResidualSchedule(const Graph& graph, double beta)
        : queue_(graph, natural_order(graph)), best_(queue_.checks.size()), beta_(beta)
    {
    }

    /// Calls record(edge) for each update, and done(progress, is_last) after each iteration.
    /// Edges are numbered check by check over the layers in use.
    template <typename Checks, typename Record, typename Done>
    void run(Checks& checks, int iterations, Record record, Done done)
    {
        const auto key = [&](int item) {
            float messages[max_degree], changes[max_degree];
            checks.propose(queue_.checks[item], messages, changes);
            float largest = -1;
            for (int edge = 0; edge < checks.degree(queue_.checks[item]); ++edge) {
                const float residual = changes[edge] * discounts_[checks.first_edge(item) + edge];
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
            discounts_.assign(checks.edge_count(), 1.0F);
            queue_.heap.fill(key);
            for (int step = 0; step < checks.edge_count(); ++step) {
                const int item = queue_.heap.lowest();
                const auto [edge, message] = best_[item];
                checks.send(queue_.checks[item], edge, message);
                discounts_[checks.first_edge(item) + edge] *= beta_;
                record(checks.first_edge(item) + edge);
                checks.for_each_check_of_bit(queue_.checks[item], edge, [&](int neighbour) {
                    queue_.heap.set(queue_.items[neighbour], key(queue_.items[neighbour]));
                });
            }
        } while (!done(progress, progress.iterations == iterations));
    }

private:
    struct Proposal {
        int edge;
        float message;
    };

    CheckQueue queue_;
    std::vector<Proposal> best_;
    std::vector<float> discounts_;
    float beta_;
};

} // namespace gr::nr_ldpc
