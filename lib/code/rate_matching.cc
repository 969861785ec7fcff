#include "code/rate_matching.h"

namespace gr::nr_ldpc
{

void Coverage::add(const Code& code)
{
    const int z = code.lifting_size();
    const int first_parity = information_columns(code.base_graph()) - punctured_columns;
    layers |= core_layers;
    has_start |= code.rv() == 0;
    for_each_selected_run(code, [&](int position, int, int length) {
        end = std::max(end, position + length);
        const int last_row = (position + length - 1) / z - first_parity;
        for (int row = std::max(0, position / z - first_parity); row <= last_row; ++row)
            layers |= LayerSet{1} << row;
    });
}

Coverage coverage_of(const Code& code)
{
    Coverage coverage;
    coverage.add(code);
    return coverage;
}

Placement placement_in_buffer(const Code& code)
{
    const int z = code.lifting_size();
    const int filler_end = (information_columns(code.base_graph()) - punctured_columns) * z;
    Placement placement{code.n(), code.qm()};
    placement.repeats = code.n() > code.buffer_length() - std::min(code.filler_bits(), filler_end);
    for_each_selected_run(code, [&](int position, int sent, int length) {
        placement.add({position, sent, length});
    });
    return placement;
}

} // namespace gr::nr_ldpc
