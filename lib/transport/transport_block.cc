#include <gnuradio/nr_ldpc/transport_block.h>

#include "code/base_graph.h"
#include "code/require.h"
#include "transport/segmentation.h"

#include <algorithm>
#include <cmath>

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

void require_segmentable(int a, double rate)
{
    if (segmentable_size(a, rate, 1) == a)
        return;
    // Whoever has whole bytes is not helped by a size that is not.
    const int step = a % 8 == 0 ? 8 : 1;
    const int above = segmentable_size(a, rate, step);
    refuse("a=", a,
           " is not allowed: TS 38.212 cannot cut it into equal code blocks at rate=", rate,
           ". The nearest valid ", step == 8 ? "sizes in whole bytes" : "sizes",
           " are a=", segmentable_size(a, rate, -step),
           above <= TransportBlock::max_a ? joined(" and a=", above) : " and below");
}

} // namespace

TransportBlock::TransportBlock(int a, double rate, std::optional<int> g, int qm, int layers,
                               std::optional<int> n_ref)
    : a_(require_range("a", a, 1, max_a)), rate_(require_rate(rate)), qm_(qm),
      layers_(require_range("layers", layers, 1, max_layers)), n_ref_(n_ref),
      base_graph_(choose_base_graph(a, rate))
{
    require_segmentable(a, rate);
    const int b = a + transport_crc_bits(a);
    code_blocks_ = code_block_count(b, base_graph_);
    k_ = code_blocks_ == 1 ? b : b / code_blocks_ + code_block_crc_bits;
    lifting_size_ = choose_lifting_size(base_graph_, k_, b);

    // Code checks qm and n_ref. Every allowed qm divides this n.
    const Code checked(k_, 120, base_graph_, 0, qm, n_ref, lifting_size_);

    const int step = checked.qm() * layers;
    const int most = std::min<int64_t>(max_g / step, int64_t{Code::max_n} / step * code_blocks_);
    const double wanted = std::ceil(code_blocks_ * k_ / rate / step - 1e-9);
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
