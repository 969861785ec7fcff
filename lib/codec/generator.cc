#include "codec/generator.h"

namespace gr::nr_ldpc
{
namespace
{

using Bits = std::vector<uint64_t>;

void flip(Bits& bits, int position) { bits[position / 64] ^= uint64_t{1} << position % 64; }

/// For each position, a constraint that gives it as a sum of lower ones, or nothing if it is free.
std::vector<Bits> solved_constraints(const Graph& graph, const Crc* crc, int words)
{
    std::vector<Bits> solved(graph.bits());
    Bits sum(words);
    const auto finish = [&] {
        for (int word = words - 1; word >= 0; --word) {
            while (sum[word] != 0) {
                Bits& highest = solved[64 * word + 63 - __builtin_clzll(sum[word])];
                if (highest.empty())
                    highest = sum;
                for (int low = 0; low <= word; ++low)
                    sum[low] ^= highest[low];
            }
        }
    };
    for (const auto [begin, end] : graph.known) {
        for (int position = begin; position < end; ++position) {
            flip(sum, position);
            finish();
        }
    }
    for (const Layer& layer : graph.layers) {
        for (int check = 0; check < layer.checks; ++check) {
            for (int edge = 0; edge < layer.degree; ++edge)
                if (!layer.gap || layer.gap->edge != edge || layer.gap->check != check)
                    flip(sum, graph.position(layer, edge, check));
            finish();
        }
    }
    std::vector<uint32_t> remainders;
    for (int bit = 0; crc && bit < graph.k; ++bit)
        remainders.push_back(crc->power(graph.k - 1 - bit));
    for (int place = 0; crc && place < 32; ++place) {
        for (int bit = 0; bit < graph.k; ++bit)
            if ((remainders[bit] >> place & 1) != 0)
                flip(sum, graph.message_position(bit));
        finish();
    }
    return solved;
}

} // namespace

Generator::Generator(const Graph& graph, const Crc* crc)
    : words_((graph.bits() + 63) / 64), row_of_(graph.bits(), -1), places_(graph.bits())
{
    const std::vector<Bits> solved = solved_constraints(graph, crc, words_);
    for (int position = 0; position < graph.bits(); ++position) {
        if (solved[position].empty()) {
            row_of_[position] = rows();
            pivots_.push_back(position);
        }
    }
    masks_.resize(rows());
    matrix_.resize(masks_.size() * words_);
    for (int position = 0; position < graph.bits(); ++position) {
        for (int row = 0; row < rows(); ++row)
            masks_[row] = row == row_of_[position];
        for (int word = 0; row_of_[position] < 0 && word <= position / 64; ++word) {
            const uint64_t* const lower = slice(word);
            if (const uint64_t terms = solved[position][word])
                for (int row = 0; row < rows(); ++row)
                    masks_[row] ^= __builtin_parityll(lower[row] & terms);
        }
        for (int row = 0; row < rows(); ++row)
            matrix_[position / 64 * masks_.size() + row] |= masks_[row] << position % 64;
    }
}

void Generator::exchange(int row, int position)
{
    const int count = rows();
    const uint64_t* const holders = slice(position / 64);
    uint64_t* const masks = masks_.data();
    for (int other = 0; other < count; ++other)
        masks[other] = -(holders[other] >> position % 64 & 1);
    masks[row] = 0;
    for (uint64_t* part = matrix_.data(); part < matrix_.data() + matrix_.size(); part += count) {
        const uint64_t added = part[row];
        for (int other = 0; other < count; ++other)
            part[other] ^= masks[other] & added;
    }
    row_of_[pivots_[row]] = -1;
    row_of_[pivots_[row] = position] = row;
}

// Most pivots of the last order stay, so this exchanges few.
void Generator::reduce(const std::vector<int>& order, std::vector<int>& pivot_rows,
                       std::vector<int>& others)
{
    for (size_t place = 0; place < order.size(); ++place)
        places_[order[place]] = static_cast<int>(place);
    pivot_rows.clear();
    others.clear();
    for (const int position : order) {
        if (row_of_[position] < 0 && pivot_rows.size() < pivots_.size()) {
            const uint64_t* const holders = slice(position / 64);
            int latest = 0;
            for (int row = 0; row < rows(); ++row)
                latest = std::max(latest, places_[pivots_[row]] &
                                              -static_cast<int>(holders[row] >> position % 64 & 1));
            if (latest > places_[position])
                exchange(row_of_[order[latest]], position);
        }
        if (row_of_[position] < 0)
            others.push_back(position);
        else
            pivot_rows.push_back(row_of_[position]);
    }
}

} // namespace gr::nr_ldpc
