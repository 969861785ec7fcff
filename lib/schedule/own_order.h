#pragma once

#include "code/graph.h"

#include <gnuradio/nr_ldpc/decoder_options.h>

namespace gr::nr_ldpc
{

/// Asks a user's function which layer of one frame comes next.
class OwnOrder
{
public:
    OwnOrder(const Graph& graph, const OwnSchedule& schedule);

    void start();
    /// Takes the product of equation (7) for each place in tie_order(), and gives such a place.
    int choose(const std::vector<double>& products);

private:
    void set_priorities(const std::vector<double>& products);

    const OwnSchedule& schedule_;
    std::vector<int> ranked_, rank_of_, faint_;
    std::vector<double> priorities_;
    /// The function gets a copy of the counts, so that it cannot spoil them.
    std::vector<int64_t> updates_, shown_updates_;
    int64_t step_ = 0;
};

} // namespace gr::nr_ldpc
