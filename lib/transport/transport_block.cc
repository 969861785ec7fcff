#include <gnuradio/nr_ldpc/transport_block.h>

#include "base/require.h"
#include "code/base_graph.h"
#include "transport/segmentation.h"

#include <algorithm>

namespace gr::nr_ldpc
{
namespace
{

double require_rate(double rate)
{
    if (!(rate > 0 && rate <= 1))
        refuse("rate=", rate, " is not allowed: it must be above 0 and at most 1");
    return rate;
}

} // namespace

TransportBlock::TransportBlock(int a, double rate, std::optional<int> g, int qm, int layers,
                               std::optional<int> n_ref)
    : a_(require_range("a", a, 1, max_a)), rate_(require_rate(rate)), qm_(qm),
      layers_(require_range("layers", layers, 1, max_layers)), n_ref_(n_ref),
      base_graph_(choose_base_graph(a, rate))
{
    const int b = a + transport_crc_bits(a);
    code_blocks_ = code_block_count(b, base_graph_);
    k_ = code_block_bits(b, code_blocks_);
    lifting_size_ = choose_lifting_size(base_graph_, k_, b);

    // Code checks qm and n_ref. Every allowed qm divides this n.
    const Code checked(k_, 120, base_graph_, 0, qm, n_ref, lifting_size_);

    const int step = checked.qm() * layers;
    const int most = std::min<int64_t>(max_g / step, int64_t{Code::max_n} / step * code_blocks_);
    const double wanted = steps_at_rate(a, rate, step);
    if (!g && wanted > most)
        refuse("rate=", rate, " is not allowed: for a=", a, " it needs more than ", most * step,
               " transmitted bits");
    g_ = g ? require_range("g", *g, code_blocks_ * step, most * step)
           : static_cast<int>(wanted) * step;
    if (g_ % step != 0)
        refuse("g=", g_, " is not allowed: it must be a multiple of qm * layers = ", step,
               ", such as ", g_ + step - g_ % step);
}

std::string TransportBlock::crc() const { return transport_crc_bits(a_) == 16 ? "16" : "24A"; }

int TransportBlock::filler_bits() const { return code().filler_bits(); }

int TransportBlock::padding_bits() const
{
    return code_blocks_ * segment_bits(*this) - a_ - transport_crc_bits(a_);
}

int TransportBlock::offset(int index) const
{
    require_range("index", index, 0, code_blocks_);
    // The last blocks take one symbol more on each layer.
    const int step = qm_ * layers_, steps = g_ / step;
    const int short_blocks = code_blocks_ - steps % code_blocks_;
    return step * (steps / code_blocks_ * index + std::max(0, index - short_blocks));
}

Code TransportBlock::code(int index, int rv) const
{
    require_range("index", index, 0, code_blocks_ - 1);
    return {k_, offset(index + 1) - offset(index), base_graph_, rv, qm_, n_ref_, lifting_size_};
}

} // namespace gr::nr_ldpc
