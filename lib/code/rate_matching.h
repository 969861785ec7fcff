// Bit selection from the circular buffer, TS 38.212 5.4.2.1.
#pragma once

#include "code/base_graph.h"

#include <gnuradio/nr_ldpc/code.h>

#include <algorithm>

namespace gr::nr_ldpc
{

/// Calls visit(position in d, position in e, length) for each unbroken run of selected bits.
template <typename Visitor>
void for_each_selected_run(const Code& code, Visitor visit)
{
    const int z = code.lifting_size();
    const int filler_begin = std::max(0, code.k() - punctured_columns * z);
    const int filler_end = (information_columns(code.base_graph()) - punctured_columns) * z;
    const int buffer_end = code.buffer_length();
    int position = code.start_position();
    for (int sent = 0; sent < code.n();) {
        if (position >= filler_begin && position < filler_end)
            position = filler_end;
        const int run_end = position < filler_begin ? filler_begin : buffer_end;
        const int length = std::min(run_end - position, code.n() - sent);
        visit(position, sent, length);
        sent += length;
        position = (position + length) % buffer_end;
    }
}

/// Which bits of a codeword have arrived: those of these layers, up to position `end` in d.
struct Coverage {
    LayerSet layers = 0;
    int end = 0;
    /// Whether redundancy version 0 was among them.
    bool has_start = false;

    /// Takes in the core rows, and those of which the code selects a parity bit.
    void add(const Code& code);
    bool operator==(Coverage other) const
    {
        return layers == other.layers && end == other.end && has_start == other.has_start;
    }
};

Coverage coverage_of(const Code& code);

/// Where the code's LLRs go in its circular buffer.
Placement placement_in_buffer(const Code& code);

} // namespace gr::nr_ldpc
