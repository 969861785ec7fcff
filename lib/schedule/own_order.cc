#include "schedule/own_order.h"

#include "base/interruption.h"
#include "base/require.h"
#include "schedule/layer_orders.h"

#include <cmath>

namespace gr::nr_ldpc
{
namespace
{

/// The least difference between two priorities. It outlasts the addition of a penalty up to 256.
constexpr double nudge = 0x1p-44;
/// Below this, the nudges could outweigh the difference between two products.
constexpr double faint_product = 0x1p-16;

} // namespace

OwnOrder::OwnOrder(const Graph& graph, const OwnSchedule& schedule)
    : schedule_(schedule), ranked_(tie_order(graph)), rank_of_(ranked_.size()),
      priorities_(ranked_.size()), updates_(ranked_.size())
{
    for (int rank = 0; rank < graph.layer_count(); ++rank)
        rank_of_[ranked_[rank]] = rank;
}

void OwnOrder::start()
{
    std::fill(updates_.begin(), updates_.end(), 0);
    step_ = 0;
}

/// Punctured bits start every layer at exactly 1/2. The nudges make a plain minimum break such
/// ties as the built-in schedules do, and keep products apart that 1/2 would swallow.
void OwnOrder::set_priorities(const std::vector<double>& products)
{
    faint_.clear();
    for (int rank = 0; rank < static_cast<int>(ranked_.size()); ++rank) {
        priorities_[ranked_[rank]] = (1 - products[rank]) / 2 + rank * nudge;
        if (std::abs(products[rank]) < faint_product)
            faint_.push_back(rank);
    }
    const auto precedes = [&](int a, int b) {
        return products[a] != products[b] ? products[a] > products[b] : a < b;
    };
    if (std::is_sorted(faint_.begin(), faint_.end(), precedes))
        return;
    std::sort(faint_.begin(), faint_.end(), precedes);
    double last = 0;
    for (const int rank : faint_)
        last = priorities_[ranked_[rank]] = std::max(priorities_[ranked_[rank]], last + nudge);
}

int OwnOrder::choose(const std::vector<double>& products)
{
    // A user's function may be slow.
    Interruption::poll();
    set_priorities(products);
    shown_updates_ = updates_;
    const auto layers = static_cast<int>(ranked_.size());
    const int64_t index =
        schedule_.choose(priorities_.data(), shown_updates_.data(), layers, step_);
    if (index < 0 || index >= layers)
        refuse("the schedule ", schedule_.name, " returned ", index, " at step ", step_,
               ", which is not allowed: it must be an index from 0 to ", layers - 1);
    ++updates_[index];
    ++step_;
    return rank_of_[index];
}

} // namespace gr::nr_ldpc
