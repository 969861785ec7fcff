// Which layer comes next: the fixed orders, and Algorithms 1 and 2 of arXiv 2506.13507 on layers.
#pragma once

#include "code/base_graph.h"
#include "schedule/progress.h"

#include <gnuradio/nr_ldpc/code.h>
#include <gnuradio/nr_ldpc/decoder_options.h>

#include <algorithm>
#include <array>

namespace gr::nr_ldpc
{

class LayerSchedule
{
public:
    LayerSchedule(const Code& code, const LiftedGraph& graph, LayerSet layers,
                  const DecoderOptions& options);

    /// Whether every frame gets the same order, so that no priorities are needed.
    bool is_fixed() const { return !passes_.empty(); }
    /// Whether priorities must follow each update.
    bool is_dynamic() const { return is_dynamic_; }
    /// The layers in use, in the order that breaks ties.
    const std::vector<int>& ranked_rows() const { return ranked_rows_; }
    int edges() const { return edges_; }

    /// Calls update(row) until done(progress) or the iteration limit. done() is asked at the end of
    /// each iteration, and within it after every `spacing` edges. lowest(counts, weight) gives the
    /// index in ranked_rows() of the lowest priority + weight * count.
    template <typename Update, typename Lowest, typename Done>
    Progress run(int spacing, Update update, Lowest lowest, Done done) const
    {
        alignas(64) std::array<int32_t, 64> counts{};
        int edges_done = 0;
        const auto after = [&](int iterations) {
            return Progress{iterations, static_cast<float>(edges_done) / edges_};
        };
        for (int iteration = 1; iteration <= iterations_; ++iteration) {
            const std::vector<int>& pass =
                is_fixed() ? passes_[std::min<size_t>(iteration, passes_.size()) - 1]
                           : ranked_rows_;
            int next_question = edges_done + spacing;
            for (size_t step = 0; step < pass.size(); ++step) {
                size_t index = step;
                if (!is_fixed()) {
                    index = lowest(counts.data(), penalty_);
                    ++counts[index];
                }
                update(pass[index]);
                edges_done += degrees_[pass[index]];
                if (edges_done < next_question && step + 1 < pass.size())
                    continue;
                if (done(after(iteration)))
                    return after(iteration);
                next_question = edges_done + spacing;
            }
        }
        return after(iterations_);
    }

private:
    std::vector<int> ranked_rows_;
    /// A fixed schedule's iterations. The last one repeats.
    std::vector<std::vector<int>> passes_;
    std::array<int, max_rows> degrees_{};
    int edges_, iterations_;
    double penalty_ = penalty_for_coverage;
    bool is_dynamic_ = false;
};

} // namespace gr::nr_ldpc
