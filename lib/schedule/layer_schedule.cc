#include "schedule/layer_schedule.h"

#include "code/require.h"
#include "schedule/layer_orders.h"
#include "schedule/tuned.h"

namespace gr::nr_ldpc
{
namespace
{

/// Layers that were not transmitted are left out, so that one list serves every rate.
std::vector<int> listed_in_use(const std::vector<int>& listed, const LiftedGraph& graph,
                               LayerSet layers)
{
    std::vector<int> rows;
    for (const int row : listed) {
        if (row < 0 || row >= row_count(graph.base_graph))
            refuse("schedule holds layer ", row, ", which is not allowed: base graph ",
                   graph.base_graph, " has layers 0 to ", row_count(graph.base_graph) - 1);
        if (layers >> row & 1)
            rows.push_back(row);
    }
    if (rows.empty())
        refuse("schedule is not allowed: it must list a layer that this code transmits, such as "
               "0 to 3");
    return rows;
}

} // namespace

LayerSchedule::LayerSchedule(const Code& code, const LiftedGraph& graph, LayerSet layers,
                             const DecoderOptions& options, int tests)
    : ranked_rows_(tie_order(graph, layers)), edges_(edge_count(graph, ranked_rows_)),
      iterations_(options.iterations),
      spacing_(tests > 1 ? std::max(edges_ / tests, max_row_degree) : INT32_MAX / 2)
{
    for (const int row : ranked_rows_)
        degrees_[row] = graph.degree(row);
    if (const auto* listed = std::get_if<std::vector<int>>(&options.schedule)) {
        passes_ = {listed_in_use(*listed, graph, layers)};
        return;
    }
    const auto& name = std::get<std::string>(options.schedule);
    if (name == "lbp")
        passes_ = {rows_of(layers)};
    else if (name == "lphd")
        passes_ = {lphd_order(graph, layers)};
    else if (name == "low-degree")
        passes_ = {low_degree_order(graph, layers)};
    else if (name == "tuned")
        passes_ = tuned_passes(code, graph, layers, iterations_, iterations_);
    else if (name == "quick")
        passes_ =
            tuned_passes(code, graph, layers, iterations_, std::min(iterations_, quick_design));
    else if (name == "dyn-pebp" || name == "adaptive")
        penalty_ = options.gamma;
    is_dynamic_ = name == "dyn-ebp" || name == "dyn-pebp" || name == "adaptive";
}

} // namespace gr::nr_ldpc
