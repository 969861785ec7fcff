#include "schedule/layer_schedule.h"

#include "base/require.h"
#include "policy/results.h"
#include "schedule/layer_orders.h"
#include "schedule/tuned.h"

#include <climits>

namespace gr::nr_ldpc
{
namespace
{

/// In edge work. A sequence has at least two tests in a pass.
int sequence_test_spacing(const Graph& graph, int spacing, int edges)
{
    if (graph.z <= policy::most_z_for_sparse_tests)
        spacing = std::max(spacing, edges / policy::sparse_sequence_tests);
    return std::min(spacing, edges / 2);
}

std::vector<int> checked_list(const Graph& graph, const std::vector<int>& numbers)
{
    for (const int number : numbers)
        if (number < 0 || number >= graph.layer_numbers)
            refuse("schedule holds layer ", number,
                   ", which is not allowed: this code has layers 0 to ", graph.layer_numbers - 1);
    std::vector<int> order = listed_order(graph, numbers);
    if (order.empty())
        refuse("schedule is not allowed: it must list a layer that this code transmits, such as ",
               graph.layers.front().number);
    return order;
}

} // namespace

LayerSchedule::LayerSchedule(const Graph& graph, const ScheduleSettings& settings, int tests)
    : ranked_(tie_order(graph)), edges_(edge_count(graph, ranked_)),
      iterations_(settings.iterations),
      spacing_(tests > 1 ? std::max(edges_ / tests, policy::least_test_spacing) : INT_MAX / 2),
      rung_spacing_(sequence_test_spacing(graph, spacing_, edges_)),
      is_own_(settings.order == Order::own)
{
    for (const Layer& layer : graph.layers)
        works_.push_back(layer.work);
    switch (settings.order) {
    case Order::listed:
        passes_ = {checked_list(graph, settings.listed)};
        break;
    case Order::lbp:
    case Order::flooding:
    case Order::rd_rbp:
        passes_ = {natural_order(graph)};
        break;
    case Order::lphd:
        passes_ = {lphd_order(graph)};
        break;
    case Order::low_degree:
        passes_ = {low_degree_order(graph)};
        break;
    case Order::tuned:
        passes_ = tuned_passes(graph, iterations_, iterations_);
        break;
    case Order::quick:
        passes_ = tuned_passes(graph, iterations_, std::min(iterations_, quick_design));
        break;
    case Order::adaptive:
        if (!graph.stored) {
            passes_ = {tie_order(graph)};
            break;
        }
        [[fallthrough]];
    case Order::dyn_pebp:
        penalty_ = settings.gamma;
        [[fallthrough]];
    case Order::dyn_ebp:
    case Order::own:
        is_dynamic_ = true;
        break;
    case Order::channel:
        break;
    }
}

} // namespace gr::nr_ldpc
