#include "codec/parity_encoder.h"

#include "code/rate_matching.h"

namespace gr::nr_ldpc
{
namespace
{

// After the core columns, slots hold the information part of each core row, and their total.
constexpr int first_row_slot = max_core_columns, total_slot = first_row_slot + core_rows;

} // namespace

ParityEncoder::ParityEncoder(const Code& code)
    : k_(code.k()), z_(code.lifting_size()),
      information_columns_(information_columns(code.base_graph())),
      slot_bytes_(round_up(z_ / 4 + 2 + vector_bytes, vector_bytes)),
      slots_((total_slot + 1) * slot_bytes_), sum_(slot_bytes_),
      codeword_(max_columns * z_ / 8 + 2 * vector_bytes)
{
    const LiftedGraph graph(code.base_graph(), z_);
    plan_core(graph);
    for (const int row : rows_of(layers_in_use(code) & ~core_layers)) {
        Step step{{}, none, information_columns_ + row};
        for (const auto [column, shift] : graph.rows[row])
            if (column != step.column)
                step.terms.push_back(offset(column, shift));
        steps_.push_back(step);
    }
}

void ParityEncoder::plan_core(const LiftedGraph& graph)
{
    const int first_parity = information_columns_;
    Step total{{}, total_slot, none};
    // Added up, the core rows cancel every parity column but the first. That has three edges
    // there, two with the same shift, so the XOR of the shifts is the one that remains.
    int remaining_shift = 0;
    for (int row = 0; row < core_rows; ++row) {
        Step step{{}, first_row_slot + row, none};
        for (const auto [column, shift] : graph.rows[row]) {
            if (column < first_parity)
                step.terms.push_back(offset(column, shift));
            else if (column == first_parity)
                remaining_shift ^= shift;
        }
        steps_.push_back(step);
        total.terms.push_back(offset(step.slot));
    }
    steps_.push_back(total);
    steps_.push_back(
        {{offset(total_slot, (z_ - remaining_shift) % z_)}, first_parity, first_parity});

    // The dual diagonal then gives one more column for each row.
    for (int row = 0; row < core_rows - 1; ++row) {
        const int next = first_parity + row + 1;
        Step step{{offset(first_row_slot + row)}, next, next};
        for (const auto [column, shift] : graph.rows[row])
            if (column >= first_parity && column < next)
                step.terms.push_back(offset(column, shift));
        steps_.push_back(step);
    }
}

void ParityEncoder::keep(const uint8_t* source, size_t from, int slot)
{
    kernels_.append(source, from, z_, slots_.data(), offset(slot));
    kernels_.append(source, from, z_, slots_.data(), offset(slot, z_));
}

const uint8_t* ParityEncoder::encode(const uint8_t* message)
{
    uint8_t* const codeword = codeword_.data();
    std::fill(std::copy_n(message, (k_ + 7) / 8, codeword),
              codeword + (information_columns_ * z_ + 7) / 8, 0);
    if (k_ % 8 != 0)
        codeword[k_ / 8] &= 0xFF00 >> k_ % 8;
    for (int column = 0; column < information_columns_; ++column)
        keep(codeword, column * z_, column);
    for (const Step& step : steps_) {
        kernels_.xor_strings(slots_.data(), step.terms.data(), step.terms.size(), z_, sum_.data());
        if (step.slot != none)
            keep(sum_.data(), 0, step.slot);
        if (step.column != none)
            kernels_.append(sum_.data(), 0, z_, codeword, step.column * z_);
    }
    return codeword;
}

} // namespace gr::nr_ldpc
