#include "base/interruption.h"

#include <utility>

namespace gr::nr_ldpc
{
namespace
{

constexpr std::chrono::milliseconds check_interval(50);
thread_local Interruption* own_interruption = nullptr;
thread_local Interruption* followed_interruption = nullptr;

} // namespace

Interruption::Interruption(std::function<void()> check)
    : check_(std::move(check)), outer_(std::exchange(own_interruption, this))
{
}

Interruption::~Interruption() { own_interruption = outer_; }

Interruption* Interruption::current() { return own_interruption; }

void Interruption::follow(Interruption* shared) { followed_interruption = shared; }

void Interruption::poll()
{
    if (followed_interruption && followed_interruption->fired_)
        throw Abandoned();
    Interruption* const own = own_interruption;
    if (!own)
        return;
    const auto now = std::chrono::steady_clock::now();
    // The first poll only starts the clock, so a short call never asks.
    const bool is_first = own->next_check_.time_since_epoch().count() == 0;
    if (!is_first && now < own->next_check_)
        return;
    own->next_check_ = now + check_interval;
    try {
        if (!is_first)
            own->check_();
    } catch (...) {
        own->fired_ = true;
        throw;
    }
}

} // namespace gr::nr_ldpc
