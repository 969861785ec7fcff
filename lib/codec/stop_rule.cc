#include "codec/stop_rule.h"

namespace gr::nr_ldpc
{
namespace
{

/// With a small Z the core rows alone have light codewords, which a decoder may pass through on its
/// way to the right one. It is never sure of those, so a margin keeps it from stopping there.
int stop_margin(const Code& code, const DecoderOptions& options)
{
    return code.lifting_size() < 32 && !options.crc ? 4 : 0;
}

/// The core rows cannot tell a codeword from its negation: they still hold when every bit is
/// flipped (on base graph 1, every bit outside column 0). Some extension layers then fail
/// throughout, and the first of them is the witness.
std::optional<int> sign_witness(const LiftedGraph& graph, LayerSet layers)
{
    for (const int row : rows_of(layers & ~core_layers)) {
        const bool spares_one = graph.base_graph == 1 && graph.rows[row].front().column == 0;
        if ((graph.degree(row) - spares_one) % 2 == 1)
            return row;
    }
    return {};
}

} // namespace

StopRule::StopRule(const Code& code, const LiftedGraph& graph, const DecoderOptions& options)
    : graph_(graph), k_(code.k()), margin_(stop_margin(code, options)),
      signed_steps_(options.positive_bit == 1 ? -steps_per_llr : steps_per_llr),
      message_check_(options.crc, k_), kernels_(llr_kernels(k_)), packed_(k_ / 8 + vector_bytes)
{
}

void StopRule::use_layers(LayerSet layers)
{
    layers_ = layers;
    if (!message_check_.has_crc())
        witness_ = sign_witness(graph_, layers);
}

bool StopRule::received_a_codeword(const QuantisedGraph& state, int frame) const
{
    const int z = graph_.z;
    const auto contradicts = [&](int column, int bit, bool is_one) {
        const int8_t received = state.channel[column * state.span + bit * state.frames + frame];
        return is_one ? received > 0 : received < 0;
    };
    for (int column = 0; column < graph_.core_columns(); ++column)
        for (int bit = 0; graph_.has_column(column) && bit < z; ++bit)
            if (contradicts(column, bit, state.posterior(column, bit, frame) < 0))
                return false;
    for (int row = core_rows; layers_ >> row != 0; ++row) {
        for (int check = 0; layers_ >> row & 1 && check < z; ++check) {
            bool is_one = false;
            for (const auto [column, shift] : graph_.rows[row])
                if (column < graph_.core_columns())
                    is_one ^= state.posterior(column, check + shift, frame) < 0;
            if (contradicts(graph_.information_columns + row, check, is_one))
                return false;
        }
    }
    return true;
}

FrameSet StopRule::satisfied_at_limit(const QuantisedGraph& state, FrameSet among) const
{
    // A CRC vouches for the message even if some parity bits are still wrong.
    if (message_check_.has_crc())
        return among;
    FrameSet good = satisfied(state, among);
    // Weak LLRs never reach the margin. If not one of them was wrong, no other word is likelier.
    const FrameSet weak = margin_ > 0 ? state.satisfying_core(among & ~good, 1) : 0;
    for (int frame = 0; weak >> frame != 0; ++frame)
        if (weak >> frame & 1 && received_a_codeword(state, frame))
            good |= FrameSet{1} << frame;
    return good;
}

bool StopRule::deliver(const int8_t* posteriors, const DecoderOutput& output)
{
    const bool decided = kernels_.decide(posteriors, k_, output.bits, packed_.data());
    for (int i = 0; output.soft && i < k_; ++i)
        output.soft[i] = posteriors[i] / signed_steps_;
    int8_t filler_signs = 0;
    for (int i = k_, end = graph_.message_columns * graph_.z; i < end; ++i)
        filler_signs |= posteriors[i];
    return decided && filler_signs >= 0 && message_check_.passes_packed(packed_.data());
}

} // namespace gr::nr_ldpc
