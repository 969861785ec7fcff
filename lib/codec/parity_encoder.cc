#include "codec/parity_encoder.h"

#include "code/rate_matching.h"

namespace gr::nr_ldpc
{
namespace
{

// After the core columns, slots hold the information part of each core row, and their total.
constexpr int first_row_slot = max_core_columns, total_slot = first_row_slot + core_rows;

/// Room for so many bits, and for what a step spoils after them.
int padded_bits(int bits)
{
    return static_cast<int>(8 * round_up(bits / 8 + 2 + vector_bytes, vector_bytes));
}

} // namespace

ParityEncoder::ParityEncoder(const Code& code)
    : z_(code.lifting_size()), slot_bits_(padded_bits(2 * z_)), codeword_(in_slot(total_slot + 1)),
      selected_(codeword_ + padded_bits(max_columns * z_)),
      capacity_(code.n() <= 1 << 17 ? BitProgram::frames_at_once : 1),
      stride_((selected_ + padded_bits(code.n())) / 8), workspace_(capacity_ * stride_)
{
    const LiftedGraph graph = LiftedGraph(code.base_graph(), z_).shortened(code.k());
    for (int column = 0; column < graph.message_columns; ++column)
        for (const int copy : {0, z_})
            program_.add({in_codeword(column)}, z_, in_slot(column, copy));
    plan_core(graph);
    for (const int row : rows_of(coverage_of(code).layers & ~core_layers)) {
        std::vector<int> sources;
        for (const auto [column, shift] : graph.rows[row])
            if (column < graph.core_columns())
                sources.push_back(in_slot(column, shift));
        program_.add(sources, z_, in_codeword(graph.information_columns + row));
    }
    plan_selection(code);
}

void ParityEncoder::plan_column(const std::vector<int>& sources, int column)
{
    for (const int target : {in_slot(column), in_slot(column, z_), in_codeword(column)})
        program_.add(sources, z_, target);
}

void ParityEncoder::plan_core(const LiftedGraph& graph)
{
    const int first_parity = graph.information_columns;
    // Added up, the core rows cancel every parity column but the first. That has three edges
    // there, two with the same shift, so the XOR of the shifts is the one that remains.
    int remaining_shift = 0;
    std::vector<int> row_sums;
    for (int row = 0; row < core_rows; ++row) {
        std::vector<int> sources;
        for (const auto [column, shift] : graph.rows[row]) {
            if (column < first_parity)
                sources.push_back(in_slot(column, shift));
            else if (column == first_parity)
                remaining_shift ^= shift;
        }
        row_sums.push_back(in_slot(first_row_slot + row));
        program_.add(sources, z_, row_sums.back());
    }
    for (const int copy : {0, z_})
        program_.add(row_sums, z_, in_slot(total_slot, copy));
    plan_column({in_slot(total_slot, (z_ - remaining_shift) % z_)}, first_parity);

    // The dual diagonal then gives one more column for each row.
    for (int row = 0; row < core_rows - 1; ++row) {
        const int next = first_parity + row + 1;
        std::vector<int> sources{row_sums[row]};
        for (const auto [column, shift] : graph.rows[row])
            if (column >= first_parity && column < next)
                sources.push_back(in_slot(column, shift));
        plan_column(sources, next);
    }
}

void ParityEncoder::plan_selection(const Code& code)
{
    const int target = selected_;
    for_each_selected_run(code, [&](int position, int sent, int length) {
        const int source = in_codeword(punctured_columns) + position;
        if (length == code.n() && source % 8 == 0)
            selected_ = source;
        else
            program_.add({source}, length, target + sent);
    });
}

void ParityEncoder::encode(int frames)
{
    if (frames > 2)
        return program_.run(workspace_.data(), stride_, BitProgram::frames_at_once);
    for (int frame = 0; frame < frames; ++frame)
        program_.run(&workspace_[frame * stride_], stride_, 1);
}

} // namespace gr::nr_ldpc
