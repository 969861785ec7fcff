#pragma once

#include <utility>

namespace gr::nr_ldpc
{

/// Runs `step`. If that throws, `state` is put back. A transmission whose decoding was interrupted
/// will come again, and must not count twice.
template <typename State, typename Step>
void undone_on_exception(State& state, Step step)
{
    State before = state;
    try {
        step();
    } catch (...) {
        state = std::move(before);
        throw;
    }
}

} // namespace gr::nr_ldpc
