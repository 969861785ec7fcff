#include "transport/size_search.h"

#include "transport/segmentation.h"

#include <stdexcept>

namespace gr::nr_ldpc
{

std::vector<TransportBlock> blocks_of_length(const TransportBlock& like, int unit, int least_g,
                                             int most_g)
{
    const int step = like.qm() * like.layers();
    const auto g_of = [&](int units) {
        return step * steps_at_rate(units * unit, like.rate(), step);
    };
    // g never falls as the size grows.
    int fitting = 0;
    for (int too_large = TransportBlock::max_a / unit + 1; too_large - fitting > 1;) {
        const int middle = (fitting + too_large) / 2;
        (g_of(middle) <= most_g ? fitting : too_large) = middle;
    }
    std::vector<TransportBlock> blocks;
    for (int units = fitting; units > 0 && g_of(units) >= least_g; --units) {
        try {
            blocks.emplace_back(units * unit, like.rate(), std::nullopt, like.qm(), like.layers(),
                                like.n_ref());
        } catch (const std::invalid_argument&) {
            // n_ref is too small for this size, so no encoder can have sent it.
            continue;
        }
    }
    return blocks;
}

} // namespace gr::nr_ldpc
