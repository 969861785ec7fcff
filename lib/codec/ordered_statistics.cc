#include "codec/ordered_statistics.h"

#include "base/interruption.h"
#include "kernels/quantised.h"

#include <gnuradio/nr_ldpc/decoder_options.h>

#include <hwy/base.h>

#include <cstdlib>
#include <numeric>

namespace gr::nr_ldpc
{

static_assert(policy::judges == 64, "an Effect holds them in one word");

bool OrderedStatistics::fits(const Graph& graph)
{
    return graph.k <= DecoderOptions::max_osd_k && graph.bits() <= DecoderOptions::max_osd_columns;
}

OrderedStatistics::OrderedStatistics(const Graph& graph, const Crc* crc)
    : graph_(graph), generator_(graph, crc), order_(graph.bits()), start_(generator_.words()),
      received_(start_), word_(start_), leader_(start_), word_weights_(start_.size()),
      judges_of_row_(generator_.rows()), is_weak_(judges_of_row_), flips_(generator_.rows()),
      boxes_(1 << policy::matched_judges), message_(graph.k)
{
    pivot_rows_.reserve(generator_.rows());
    others_.reserve(graph.bits());
    pairs_.reserve(policy::matched_pivots * (policy::matched_pivots + 1) / 2);
}

void OrderedStatistics::Weights::set(int bit, int size)
{
    int16_t* const sums = by_byte[bit / 8].data();
    for (int lower = 0, own = 1 << bit % 8; lower < own; ++lower)
        sums[own + lower] = static_cast<int16_t>(sums[lower] + size);
}

inline int OrderedStatistics::Weights::of(uint64_t bits) const
{
    int sum = 0;
    HWY_UNROLL(8)
    for (int byte = 0; byte < 8; ++byte)
        sum += by_byte[byte][bits >> 8 * byte & 255];
    return sum;
}

void OrderedStatistics::start(const int8_t* channel, Contest& contest)
{
    channel_ = channel;
    contest_ = &contest;
    std::fill(received_.begin(), received_.end(), 0);
    for (int position = 0; position < graph_.bits(); ++position) {
        received_[position / 64] |= uint64_t{channel[position] < 0} << position % 64;
        word_weights_[position / 64].set(position % 64, std::abs(channel[position]));
    }
}

void OrderedStatistics::sort_positions(const int8_t* posteriors)
{
    std::array<int, 130> starts{};
    for (int position = 0; position < graph_.bits(); ++position)
        ++starts[129 - std::abs(posteriors[position])];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (int position = 0; position < graph_.bits(); ++position)
        order_[starts[128 - std::abs(posteriors[position])]++] = position;
}

void OrderedStatistics::prepare(const int8_t* posteriors)
{
    const int rows = generator_.rows();
    for (int word = 0; word < generator_.words(); ++word) {
        uint64_t sum = 0;
        for (int row = 0; row < rows; ++row)
            sum ^= generator_.slice(word)[row] & -uint64_t{posteriors[generator_.pivot(row)] < 0};
        start_[word] = sum;
    }

    unflipped_ = {};
    disbelieved_ = judge_count_ = 0;
    uint64_t* const judges = judges_of_row_.data();
    std::fill_n(judges, rows, 0);
    const int weak_count = std::min(rows, policy::matched_pivots);
    for (int index = 0; index < rows; ++index)
        is_weak_[pivot_rows_[index]] = index >= rows - weak_count;
    int total = 0;
    most_judged_ = INT_MAX;
    for (const int position : others_) {
        const int size = std::abs(channel_[position]), word = position / 64, place = position % 64;
        if (size == 0 || channel_[position] == known_zero)
            continue;
        const uint64_t* const slice = generator_.slice(word);
        uint64_t changed_by = 0;
        for (int row = 0; row < rows; ++row)
            changed_by += slice[row] >> place & is_weak_[row];
        if (100 * static_cast<int>(changed_by) < policy::least_judging_percent * weak_count)
            continue;
        if (judge_count_ == policy::judges) {
            most_judged_ = total * policy::most_judged_percent / 100;
            break;
        }
        const int judge = judge_count_++;
        for (int row = 0; row < rows; ++row)
            judges[row] |= (slice[row] >> place & 1) << judge;
        unflipped_.judges |= ((start_[word] ^ received_[word]) >> place & 1) << judge;
        disbelieved_ |= ((start_[word] >> place & 1) ^ uint64_t{posteriors[position] < 0}) << judge;
        judge_weights_.set(judge, size);
        total += size;
    }
    for (int index = 0; index < rows; ++index) {
        const int row = pivot_rows_[index], pivot = generator_.pivot(row);
        const int agreement = posteriors[pivot] < 0 ? -channel_[pivot] : channel_[pivot];
        flips_[index] = {judges[row], agreement};
        unflipped_.cost += std::max(0, -agreement);
    }
}

inline void OrderedStatistics::consider(Effect effect, Flips flips)
{
    if (judge_weights_.of(effect.judges) <=
        std::min(most_judged_, contest_->bound() - 1 - effect.cost))
        enter(flips);
}

HWY_NOINLINE void OrderedStatistics::enter(Flips flips)
{
    int discrepancy = 0;
    for (int word = 0; word < generator_.words(); ++word) {
        word_[word] = start_[word];
        for (const int flip : flips)
            if (flip >= 0)
                word_[word] ^= generator_.slice(word)[pivot_rows_[flip]];
        discrepancy += word_weights_[word].of(word_[word] ^ received_[word]);
        if (discrepancy >= contest_->bound())
            return;
    }
    for (int bit = 0; bit < graph_.k; ++bit) {
        const int position = graph_.message_position(bit);
        message_[bit] = word_[position / 64] >> position % 64 & 1;
    }
    if (contest_->takes_lead(message_.data(), message_.size(), discrepancy)) {
        leader_ = word_;
        has_led_ = true;
    }
}

// Earlier flips wait in boxes, alone and in pairs, by what they do to the first judges. A later
// pair opens the one box that puts those judges right.
void OrderedStatistics::match()
{
    const int rows = generator_.rows(), surest = std::max(0, rows - policy::matched_pivots);
    const uint64_t mask = boxes_.size() - 1;
    std::fill(boxes_.begin(), boxes_.end(), -1);
    pairs_.clear();
    for (int third = surest; third < rows; ++third) {
        Interruption::poll();
        for (int fourth = third + 1; fourth < rows; ++fourth) {
            const Effect later = flips_[third] + flips_[fourth];
            for (int at = boxes_[(later.judges ^ disbelieved_) & mask]; at >= 0;
                 at = pairs_[at].next)
                consider(unflipped_ + later + pairs_[at].effect,
                         {pairs_[at].first, pairs_[at].second, third, fourth});
        }
        for (int other = surest; other <= third; ++other) {
            const bool is_alone = other == third;
            const Effect effect = is_alone ? flips_[third] : flips_[third] + flips_[other];
            int& box = boxes_[effect.judges & mask];
            pairs_.push_back({effect, static_cast<int16_t>(is_alone ? -1 : other),
                              static_cast<int16_t>(third), box});
            box = static_cast<int>(pairs_.size()) - 1;
        }
    }
}

bool OrderedStatistics::search(const int8_t* posteriors)
{
    has_led_ = false;
    sort_positions(posteriors);
    generator_.reduce(order_, pivot_rows_, others_);
    prepare(posteriors);
    consider(unflipped_, {-1, -1, -1, -1});
    // The weakest come first, since a good word soon makes most others hopeless.
    for (int rows = generator_.rows(), first = rows - 1; first >= 0; --first) {
        const Effect one = unflipped_ + flips_[first];
        consider(one, {first, -1, -1, -1});
        for (int second = first + 1; second < rows; ++second)
            consider(one + flips_[second], {first, second, -1, -1});
    }
    if (judge_count_ >= policy::matched_judges)
        match();
    return has_led_;
}

} // namespace gr::nr_ldpc
