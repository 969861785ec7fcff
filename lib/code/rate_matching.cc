#include "code/rate_matching.h"

namespace gr::nr_ldpc
{

bool repeats_bits(const Code& code)
{
    const int z = code.lifting_size();
    const int filler_end = (information_columns(code.base_graph()) - punctured_columns) * z;
    return code.n() > code.buffer_length() - std::min(code.filler_bits(), filler_end);
}

LayerSet layers_in_use(const Code& code)
{
    const int z = code.lifting_size();
    const int first_parity = information_columns(code.base_graph()) - punctured_columns;
    LayerSet layers = core_layers;
    for_each_selected_run(code, [&](int position, int, int length) {
        const int last_row = (position + length - 1) / z - first_parity;
        for (int row = std::max(0, position / z - first_parity); row <= last_row; ++row)
            layers |= LayerSet{1} << row;
    });
    return layers;
}

} // namespace gr::nr_ldpc
